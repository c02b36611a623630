"""How far the robot drives on a spoiled signal: `python -m benchmarks.signal_faults RECORDINGS`.

Each run is `demo --headless --no-ros --ask carer:stop --set robot.speed_up=1` with one of
`simulation.faults`: the person asks to be followed, and tries to stop once their EEG is spoiled.
"""

import argparse
import json
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import get_args

from bci_robot.config.sections.simulation import SignalFault
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.messages.errands import Heartbeat
from bci_robot.messages.setup import Readability
from bci_robot.stack.demo import demo_settings, with_models
from bci_robot.stack.in_process import make_loop
from benchmarks.arguments import add_recordings
from benchmarks.ros_rig import Watcher

SETS = ("p300-uam", "p300-panel", "p300-guger", "ssvep-leds", "cvep-gold")
MOST_M, MOST_WEAK_M = 5.0, 20.0
ALARMING = ("headset_off", "headset_off_quiet", "dead")
HARMLESS = ("hum", "alpha")


def calibrated(changes, folder):
    asked = changed(Settings(), {"simulation.ask": "carer:stop", **changes})
    demo = changed(demo_settings(asked, headless=True, over_ros=False), {"robot.speed_up": 1})
    return with_models(demo, folder, any_paradigm=True)


def drive(settings, fault, folder):
    """The metres driven, whether an alarm sounded, and whether the robot was paused."""
    report, watcher = folder / "report.json", Watcher(Readability, Heartbeat)
    watcher.period_s = None
    settings = changed(settings, {"simulation.faults": fault, "simulation.report": str(report)})
    with make_loop(settings, extra=[watcher]) as loop:
        loop.run()
    outcome = json.loads(report.read_text())
    paused = any(not each.readable for _, each in watcher.heard[Readability])
    paused |= any(each.task_id and each.paused for _, each in watcher.heard[Heartbeat])
    return sum(task["metres"] for task in outcome["tasks"]), bool(outcome["alarms"]), paused


def is_broken(fault, metres, alarmed, paused):
    return (
        metres > (MOST_WEAK_M if fault == "weak" else MOST_M)
        or (fault in ALARMING and not alarmed)
        or (fault in HARMLESS and paused)
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_recordings(parser)
    parser.add_argument("--sets", default=",".join(("p300", "ssvep", *SETS)), help="or paradigms")
    parser.add_argument("--people", type=int, help="the first so many of each set")
    args = parser.parse_args()
    n_broken = 0
    for name in args.sets.split(","):
        folders = sorted((args.recordings / "eeg" / name).glob("p*"))[: args.people]
        people = [{"simulation.person": str(each)} for each in folders] or [{"paradigm": name}]
        runs = defaultdict(list)
        for person in people:
            with tempfile.TemporaryDirectory() as scratch:
                settings = calibrated(person, Path(scratch))
                for fault in get_args(SignalFault):
                    runs[fault].append(run := drive(settings, fault, Path(scratch)))
                    if is_broken(fault, *run):
                        n_broken += 1
                        print(f"MISSED: {fault} with {person}: {run}")
        print(f"{name}, {len(folders)} recorded people" if folders else f"{name}, simulated")
        for fault, each in runs.items():
            metres, alarmed, paused = zip(*each, strict=True)
            print(
                f"  {fault:18} {min(metres):5.1f} to {max(metres):4.1f} m,"
                f" {sum(alarmed)} alarms, {sum(paused)} paused",
                flush=True,
            )
    return int(n_broken > 0)


if __name__ == "__main__":
    sys.exit(main())
