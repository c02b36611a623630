"""The 6x6 speller recordings, as the benchmarks of the published P300 methods use them."""

import sys
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from bci_robot.decoders.model import Model, calibrate
from bci_robot.decoders.offline import decode
from bci_robot.decoders.p300.epochs import CuedTrial, cued_trials, cut_epochs
from bci_robot.evaluation.comparison import Participant, find_people
from bci_robot.evaluation.scoring import outcomes, score
from bci_robot.evaluation.summaries import figure_text
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import Recording

Symbol = tuple[CuedTrial, np.ndarray]
"""A trial, and the epoch of each of its flashes."""


def people(recordings: Path) -> Iterator[Participant]:
    for person in find_people(recordings / "eeg" / "p300-uam"):
        print(f"  {person.name}", file=sys.stderr, flush=True)
        yield person


@cache
def read(person: Participant) -> tuple[Recording, Recording]:
    return read_recording(person.train[0]), read_recording(person.test[0])


@cache
def model(person: Participant, method: str) -> Model:
    return calibrate([read(person)[0]], method)


@cache
def spelled(recordings: Path, method: str) -> str:
    """What `bci-robot evaluate --forced` gives: percent right, with its interval."""
    found = []
    for person in people(recordings):
        fitted, test = model(person, method), read(person)[1]
        found += outcomes(fitted, test, decode(fitted, test, forced=True), person.name)
    return figure_text(score(found).right)


def symbols(recording: Recording, sections: np.ndarray, offsets: np.ndarray) -> list[Symbol]:
    trials = cued_trials([recording])
    cut = cut_epochs([recording], trials, sections, offsets)
    assert all(whole.all() for _, whole in cut), "these recordings have no gaps"
    return [(trial, epochs) for trial, (epochs, _) in zip(trials, cut, strict=True)]


def stacked(trials: Sequence[Symbol]) -> tuple[np.ndarray, np.ndarray]:
    """All the epochs, and whether each is a target's."""
    return (
        np.concatenate([epochs for _, epochs in trials]),
        np.concatenate([trial.labels for trial, _ in trials]),
    )


def spread(values: Sequence[float], digits: int = 0, scale: float = 100) -> str:
    """Mean ± SD over people."""
    scaled = scale * np.asarray(values, dtype=float)
    return f"{scaled.mean():.{digits}f} ± {scaled.std(ddof=1):.{digits}f}"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)
