"""What acquisition and reading files cost, in CPU time: `python -m benchmarks.recordings`."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from bci_robot.eeg.clock import SampleClock
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Flash, Onset, Round
from bci_robot.recordings.export import write_recording
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recorder import Recorder

INFO = StreamInfo(("Fz", "Cz", "Pz", "P3", "P4", "PO7", "PO8", "Oz"), 250.0)


def cpu_s(work: Callable[..., object], *arguments: object) -> float:
    start_s = time.process_time()
    work(*arguments)
    return time.process_time() - start_s


def record(folder: Path, data_uv: np.ndarray) -> None:
    """Time and record a stream read 50 times a second, with 5 flashes a second."""
    clock, recorder = SampleClock(INFO.rate_hz), Recorder(folder)
    recorder.handle(INFO, 0)
    for first in range(0, data_uv.shape[1], 5):
        index, now_s = np.arange(first, first + 5), (first + 5) / INFO.rate_hz
        messages: list[object] = [*clock.add(data_uv[:, index], np.full(5, now_s), index % 256)]
        if first % 2500 == 0:
            messages += [Round(first, max_s=8, cue="0"), Onset(first, now_s)]
        if first % 50 == 0:
            messages.append(Flash(now_s, (first // 50 % 6,)))
            recorder.tick(now_s)
        for message in messages:
            recorder.handle(message, now_s)
    recorder.close(0)


def read_trials(path: Path) -> int:
    recording = read_recording(path)
    return sum(len(recording.flashes_in(trial)) for trial in recording.trials)


def measure(minutes: int) -> dict[str, float]:
    data_uv = np.random.default_rng(0).normal(0, 10, (8, minutes * 15_000))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        costs = {"time and record": cpu_s(record, folder, data_uv)}
        (own,) = folder.iterdir()
        for path in (folder / "a.fif", folder / "a.edf"):
            costs[f"write {path.suffix}"] = cpu_s(write_recording, read_recording(own), path)
        rows = np.vstack([np.arange(data_uv.shape[1]) / INFO.rate_hz, data_uv]).T
        np.savetxt(folder / "a.csv", rows, "%.3f", ",", header=",".join(("time", *INFO.channels)))
        for path in sorted(folder.iterdir(), key=lambda path: path.suffix):
            costs[f"read {path.suffix}"] = cpu_s(read_trials, path)
    return costs


def main() -> None:
    measure(1)  # imports
    short, long = measure(6), measure(60)
    print("| 8 channels at 250 Hz | 6 minutes | 60 minutes | ratio |\n|---|---|---|---|")
    for name, short_s in short.items():
        print(f"| {name} | {short_s:.2f} s | {long[name]:.2f} s | {long[name] / short_s:.0f} |")


if __name__ == "__main__":
    main()
