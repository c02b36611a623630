"""Writing recordings as a BIDS-EEG data set, through mne-bids."""

import json
import re
import warnings
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from bci_robot.config.private_files import check_writable, make_private_folder
from bci_robot.recordings.export import raw_array
from bci_robot.recordings.formats.through_mne import LOST
from bci_robot.recordings.recording import IDLE, UNKNOWN, Event, Recording
from bci_robot.runtime.errors import BciRobotError

_TEXT = re.compile(r"(text|letter|say|speech|spelled|typed|user|name)[/:]", re.IGNORECASE)
_MEANINGS = {
    f"trial/{IDLE}": "A trial in which the person attends to nothing.",
    f"trial/{UNKNOWN}": "A selection whose target nobody knows.",
    "trial/": "A selection in which the person was asked to attend to {}.",
    "flash/": "The items {} light up.",
    "decision/none": "The live decoder abstains.",
    "decision/withheld": "The live decoder chooses. The choice is left out, as it may spell text.",
    "decision/": "The live decoder chooses {}.",
    LOST: "Samples were lost, and are bridged by a straight line.",
}


@dataclass(frozen=True)
class BidsRun:
    """A recording and its place in a data set. Labels are letters and digits, never names."""

    recording: Recording
    participant: str
    session: str = ""
    run: int = 1
    task: str = "bci"
    meanings: Mapping[str, str] = field(default_factory=dict)
    """Of further events of ours: by name, or by the start of it up to a slash."""


def write_bids(
    runs: Iterable[BidsRun], root: str | Path, *, keep_text: bool = False, overwrite: bool = False
) -> list[str]:
    """Add the runs to the data set in `root`, which is made if need be. Returns notes.

    No date, file name or profile name is written. Without `keep_text`, neither is what the person
    chose of their own accord. `runs` may be a generator, so that only one is in memory.
    """
    root, notes = Path(root), []
    check_writable(root)
    if root.is_dir() and any(root.iterdir()) and not (root / "dataset_description.json").exists():
        raise BciRobotError(f"{root} holds other files than a BIDS data set. Choose a new folder.")
    for run in runs:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of what it converts, and of no events
            try:
                notes += _write_run(run, root, keep_text, overwrite)
            except OSError as error:
                raise BciRobotError(
                    f"Cannot write in {root}: {error.strerror or error}. Choose another place."
                ) from error
    return list(dict.fromkeys(notes))


def next_participant(root: Path) -> str:
    """A pseudonym that the data set does not have yet: 01, 02 and so on."""
    labels = (folder.name.removeprefix("sub-") for folder in root.glob("sub-*"))
    return f"{max((int(label) for label in labels if label.isdecimal()), default=0) + 1:02}"


def _write_run(run: BidsRun, root: Path, keep_text: bool, overwrite: bool) -> list[str]:
    import mne_bids

    path = _path_of(run, root)
    if path.fpath.exists() and not overwrite:
        raise BciRobotError(f"{path.fpath} exists. Give another run, or add --overwrite.")
    recording = run.recording if keep_text else _without_text(run.recording)
    events = tuple(replace(event, name=_one_line(event.name)) for event in recording.events)
    raw = raw_array(replace(recording, events=events), recording.info.channels)
    make_private_folder(root)
    if not (root / "dataset_description.json").exists():
        mne_bids.make_dataset_description(
            path=root,
            name="bci-robot recordings",
            generated_by=[{"Name": "bci-robot"}],
            verbose="error",
        )
    side = path.copy().update(suffix="events", extension=".json").fpath
    for stale in (side, side.with_suffix(".tsv")):
        stale.unlink(missing_ok=True)
    mne_bids.write_raw_bids(
        raw, path, format="BrainVision", allow_preload=True, overwrite=True, verbose="error"
    )
    if side.exists():
        described = json.loads(side.read_text(encoding="utf-8-sig"))
        levels = {name: _meaning(name, run) for name in map(str, raw.annotations.description)}
        described.setdefault("trial_type", {})["Levels"] = dict(sorted(levels.items()))
        side.write_text(json.dumps(described, indent=4) + "\n")
    notes = []
    if recording.events != run.recording.events:
        notes.append("What the person chose or spelled was left out; --keep-text keeps it.")
    if any(not event.name.startswith(("decision/", *run.meanings)) for event in recording.events):
        notes.append("Other programs' events keep their names. Check that these name nobody.")
    return notes


def _path_of(run: BidsRun, root: Path) -> Any:
    from mne_bids import BIDSPath

    labels = {"participant": run.participant, "session": run.session or "1", "task": run.task}
    for what, label in labels.items():
        if not re.fullmatch("[A-Za-z0-9]{1,40}", label):
            raise BciRobotError(
                f"The {what} {label[:40]!r} cannot be in BIDS. Use letters and digits."
            )
    if not 0 <= run.run < 10_000:
        raise BciRobotError(f"The run {run.run} cannot be in BIDS. Give a number from 0 to 9999.")
    return BIDSPath(
        subject=run.participant,
        session=run.session or None,
        task=run.task,
        run=f"{run.run:02}",
        root=root,
        datatype="eeg",
        suffix="eeg",
        extension=".vhdr",
    )


def _without_text(recording: Recording) -> Recording:
    """Item numbers spell as well as letters do, so only the answers to cues are kept."""

    def is_free_choice(event: Event) -> bool:
        if not event.name.startswith("decision/") or event.name == "decision/":
            return False
        begun = bisect_left(onsets_s, event.onset_s)
        return not begun or recording.trials[begun - 1].target == UNKNOWN

    onsets_s = [trial.onset_s for trial in recording.trials]
    events = tuple(
        replace(event, name="decision/withheld") if is_free_choice(event) else event
        for event in recording.events
        if not _TEXT.match(event.name)
    )
    return replace(recording, events=events)


def _one_line(name: str) -> str:
    """A table's cell holds no tab or line end, and is not blank."""
    if name == "decision/":
        return "decision/none"
    return "".join(letter if letter.isprintable() else " " for letter in name).strip() or "event"


def _meaning(name: str, run: BidsRun) -> str:
    kind, slash, rest = name.partition("/")
    known = {**_MEANINGS, **run.meanings}
    meaning = known.get(name) or known.get(kind + slash, "An event of the original file.")
    return meaning.format(rest)
