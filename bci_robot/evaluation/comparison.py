"""Calibrating on each person's first recordings and scoring on their later ones."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from bci_robot.decoders.labels import check_paradigm, paradigm_of
from bci_robot.decoders.methods import find_method
from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.evaluation.scoring import Outcome, outcomes
from bci_robot.messages.decoding import Quality
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError

# Of recordings, and not of the files that lie beside them, such as BrainVision's .vmrk.
_SUFFIXES = (
    ".bcirec",
    ".fif",
    ".fif.gz",
    ".edf",
    ".bdf",
    ".gdf",
    ".vhdr",
    ".set",
    ".cnt",
    ".xdf",
    ".dat",
    ".csv",
    ".txt",
)


@dataclass(frozen=True)
class Participant:
    name: str
    train: tuple[Path, ...]
    test: tuple[Path, ...]


@dataclass(frozen=True)
class MethodResult:
    """How one method did for one person."""

    person: str
    method: str
    outcomes: tuple[Outcome, ...] = ()
    quality: Quality | None = None
    problem: str = ""
    """Why there are no outcomes."""


def find_people(folder: Path) -> list[Participant]:
    """`folder` itself if it holds train* and test* recordings, else its subfolders that do."""
    if not folder.is_dir():
        raise BciRobotError(f"No such folder: {folder}. Give a folder of people, or one person's.")
    try:
        alone = _person(folder)
        folders = [] if alone else sorted(each for each in folder.iterdir() if each.is_dir())
        people = [alone] if alone else [person for each in folders if (person := _person(each))]
    except OSError as error:
        raise BciRobotError(f"Cannot read {error.filename}: {error.strerror}.") from error
    if not people:
        raise BciRobotError(
            f"No person's recordings are in {folder}. Give a folder that holds train_raw.fif and "
            "test_raw.fif, or a folder of such folders."
        )
    return people


def _person(folder: Path) -> Participant | None:
    files = sorted(each for each in folder.iterdir() if each.name.lower().endswith(_SUFFIXES))
    train, test = (
        tuple(each for each in files if each.name.lower().startswith(start))
        for start in ("train", "test")
    )
    if bool(train) != bool(test):
        lacking = "test" if train else "train"
        raise BciRobotError(f"{folder} has no {lacking} recording. Add {lacking}_raw.fif.")
    return Participant(folder.absolute().name, train, test) if train else None


def compare(
    people: Sequence[Participant],
    methods: Sequence[str],
    read: Callable[[Path], Recording],
    forced: bool = False,
    caution: str = "balanced",
) -> Iterator[MethodResult]:
    """A result for each person and method, as it comes. One failure does not end the rest."""
    paradigms = set()
    for person in people:
        try:
            train, test = ([read(path) for path in paths] for paths in (person.train, person.test))
            paradigm = paradigm_of(train)
        except BciRobotError as error:
            yield from (MethodResult(person.name, method, problem=str(error)) for method in methods)
            continue
        paradigms.add(paradigm)
        if len(paradigms) > 1:
            raise BciRobotError(
                f"{person.name} is a {paradigm} recording, unlike the people before. "
                "Evaluate one paradigm at a time."
            )
        for method in methods:
            find_method(paradigm, method)
        for method in methods:
            try:
                yield _result(person.name, method, train, test, forced, caution)
            except BciRobotError as error:
                yield MethodResult(person.name, method, problem=str(error))


def _result(
    person: str,
    method: str,
    train: Sequence[Recording],
    test: Sequence[Recording],
    forced: bool,
    caution: str,
) -> MethodResult:
    model = calibrate(train, method)
    found = []
    for recording in test:
        check_paradigm(recording, model.paradigm)
        found += outcomes(model, recording, decode(model, recording, forced, caution), person)
    if not found:
        raise BciRobotError("No test trial has a known target to score. Use `bci-robot decode`.")
    return MethodResult(person, method, tuple(found), model.quality)
