"""The blink and clench switch on real recordings: `python -m benchmarks.gestures RECORDINGS`

Nobody in them meant to press, so every press is false. No recording holds a deliberate gesture, so
hits are counted on simulated gestures that are added to the same EEG.
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np

from bci_robot.decoders.switch.simulated import clench_uv, three_blinks_uv
from bci_robot.eeg.gestures import gesture_detector
from bci_robot.messages.eeg import Chunk
from bci_robot.recordings.files import read_recording
from benchmarks.arguments import add_recordings

EVERY_S = 15.0


def count(path: Path, gesture: str) -> Counter[str]:
    recording = read_recording(path)
    data_uv, info = recording.data_uv, recording.info
    times_s = np.arange(data_uv.shape[1]) / info.rate_hz
    if (detector := gesture_detector(gesture, info)) is None:
        return Counter()
    false = detector.push(Chunk(data_uv, times_s))
    times_s = times_s[times_s < 8 * EVERY_S]
    after_s, begun = times_s % EVERY_S, times_s >= EVERY_S
    if gesture == "blink":
        added_uv = three_blinks_uv(after_s)
    else:
        added_uv = clench_uv(after_s, len(data_uv), np.random.default_rng(0))
    spoilt = Chunk(data_uv[:, : len(times_s)] + added_uv * begun, times_s)
    found_s = np.array(gesture_detector(gesture, info).push(spoilt))
    made_s = np.arange(EVERY_S, times_s[-1] - 2, EVERY_S)
    hits = sum(bool((np.abs(found_s - at_s) < 0.3).any()) for at_s in made_s)
    return Counter(
        seconds=round(recording.duration_s), false=len(false), hits=hits, made=len(made_s)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_recordings(parser)
    folders = sorted((parser.parse_args().recordings / "eeg").glob("*/"))
    for gesture in ("blink", "clench"):
        whole: Counter[str] = Counter()
        for folder in filter(Path.is_dir, folders):
            of_set = sum((count(path, gesture) for path in folder.glob("*/*.fif")), Counter())
            whole += of_set
            print(f"{gesture} {folder.name}: {_line(of_set)}", flush=True)
        print(f"{gesture}, all sets: {_line(whole)}")


def _line(counts: Counter[str]) -> str:
    minutes = counts["seconds"] / 60
    return f"{counts['false']} false in {minutes:.0f} min; {counts['hits']} of {counts['made']} hit"


if __name__ == "__main__":
    main()
