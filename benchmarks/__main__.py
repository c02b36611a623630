"""Every figure of accuracy, idleness and cost: `python -m benchmarks RECORDINGS`

It takes about two hours. Each section is also a command, with options of its own.
"""

import argparse
import subprocess
import sys

from benchmarks.arguments import add_recordings, use_one_core

SECTIONS = {
    "live_cost": "The live stack over ROS: keep the machine quiet for this section",
    "decoding": "The decoders beside the usual pipelines",
    "imagery": "Motor imagery",
    "errands": "Recorded people through the whole dialogue",
    "cvep_errands": "The same with c-VEP",
    "stop_distance": "How far the robot drives before a Stop by EEG",
    "rest": "The resting screen",
    "wandering": "A gaze that wanders, simulated",
    "real_time": "Each decoder on 64 channels at 1 kHz",
    "adaptive": "Adaptive flashing and habits, on simulated people",
}
SIMULATED = ("live_cost", "wandering", "real_time", "adaptive")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add_recordings(parser)
    args = parser.parse_args()
    use_one_core()
    failed = []
    for name, title in SECTIONS.items():
        print(f"\n# {title} (python -m benchmarks.{name})\n", flush=True)
        words = [] if name in SIMULATED else [str(args.recordings)]
        # A process each: ROS must be set up before it is imported, and memory is given back.
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *words]).returncode:
            failed.append(name)
    if failed:
        print(f"These sections failed: {', '.join(failed)}", file=sys.stderr)
    return int(bool(failed))


if __name__ == "__main__":
    raise SystemExit(main())
