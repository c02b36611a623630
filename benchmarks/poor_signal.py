"""Selections that survive a poor signal: `python -m benchmarks.poor_signal RECORDINGS`

Models are calibrated on clean recordings, and only the later recording is spoiled.
"""

import argparse
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from bci_robot.decoders.model import Model, calibrate
from bci_robot.decoders.offline import decode
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import IDLE, Recording
from bci_robot.sim.person.faults import spoiled_recording
from benchmarks.arguments import add_recordings


def noisy_every_other(
    recording: Recording, rms_uv: float = 150.0, white: bool = False
) -> Recording:
    noise_uv = spoiled_recording(recording, ["headset_off_quiet"]).data_uv / 20
    if white:
        noise_uv = np.random.default_rng(0).normal(size=noise_uv.shape)
    data_uv = recording.data_uv.copy()
    data_uv[::2] += rms_uv * noise_uv[::2]
    return replace(recording, data_uv=data_uv)


SIGNALS: dict[str, Callable[[Recording], Recording]] = {
    "clean": lambda recording: recording,
    "3 samples lost in every 0.7 s": lambda recording: spoiled_recording(recording, ["lossy"]),
    "150 µV of pink noise on every other channel": noisy_every_other,
    "150 µV of white noise there": lambda recording: noisy_every_other(recording, white=True),
    "20 µV of pink noise there": lambda recording: noisy_every_other(recording, 20.0),
}


def tally(model: Model, recording: Recording) -> Counter[str]:
    counts: Counter[str] = Counter()
    for row, trial in zip(decode(model, recording), recording.trials, strict=True):
        if trial.target == IDLE:
            counts.update(idle=1, false=bool(row.choice))
        else:
            right = row.choice == trial.target
            counts.update(attended=1, right=right, wrong=bool(row.choice) and not right)
    return counts


def measure(folder: Path, method: str) -> dict[str, Counter[str]]:
    totals: dict[str, Counter[str]] = {name: Counter() for name in SIGNALS}
    for person in sorted(folder.iterdir()):
        model = calibrate([read_recording(person / "train_raw.fif")], method)
        test = read_recording(person / "test_raw.fif")
        for name, spoil in SIGNALS.items():
            totals[name].update(tally(model, spoil(test)))
    return totals


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_recordings(parser)
    parser.add_argument("--sets", nargs="+", default=["p300-panel", "ssvep-leds"])
    parser.add_argument("--method", default="default")
    args = parser.parse_args()
    print("| set | signal | right | wrong | false |\n|---|---|---|---|---|")
    for set_name in args.sets:
        for name, n in measure(args.recordings / "eeg" / set_name, args.method).items():
            print(
                f"| `{set_name}` | {name} | {n['right']:d} of {n['attended']} | {n['wrong']:d} "
                f"| {n['false']:d} of {n['idle']} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
