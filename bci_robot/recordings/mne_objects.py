"""Recordings to and from MNE's `Raw` and `Epochs`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from bci_robot.recordings.contents import assemble
from bci_robot.recordings.events import interpret_events
from bci_robot.recordings.export import raw_array
from bci_robot.recordings.files import in_microvolts
from bci_robot.recordings.formats.through_mne import contents_of
from bci_robot.recordings.recording import IDLE, UNKNOWN, Recording
from bci_robot.runtime.errors import BciRobotError

if TYPE_CHECKING:
    import mne

_FLASH_EPOCH_S = 0.8


def to_raw(recording: Recording) -> "mne.io.RawArray":
    """A copy in volts, with trials and flashes as annotations in our convention.

    Lost samples are bridged by straight lines and annotated BAD_lost.
    """
    return raw_array(recording, recording.info.channels)


def from_raw(
    raw: "mne.io.BaseRaw",
    events: Mapping[str, str] | None = None,
    *,
    trial_s: float = 0.0,
    delay_s: float = 0.0,
) -> Recording:
    """The EEG channels and the events of `raw`. The arguments are those of `read_recording`."""
    import mne

    if not isinstance(raw, mne.io.BaseRaw):
        raise BciRobotError(f"from_raw takes a continuous mne.io.Raw, not a {type(raw).__name__}.")
    name = Path("The Raw")
    found = assemble(contents_of(raw, name), name)
    return in_microvolts(interpret_events(found, events or {}, trial_s, delay_s))


def to_epochs(
    recording: Recording,
    per: Literal["flash", "trial"] | None = None,
    start_s: float = 0.0,
    end_s: float | None = None,
) -> "mne.Epochs":
    """Unfiltered epochs with no baseline correction, less those in which samples were lost.

    By default there is one `per` flash if the recording has flashes, named "Target" or "NonTarget"
    as in MOABB ("Unknown" where the trial's target is), and else one per trial, named by its
    target. They run from `start_s` to `end_s`: by default 0.8 s, or the median trial's length.
    """
    import mne

    if per == "flash" or (per is None and recording.flashes):
        length_s = _FLASH_EPOCH_S
        named = [
            (flash.onset_s, _flash_name(trial.target, flash.items))
            for trial in recording.trials
            for flash in recording.flashes_in(trial)
        ]
    else:
        length_s = float(np.median([trial.duration_s for trial in recording.trials] or [0]))
        named = [(trial.onset_s, trial.target) for trial in recording.trials]
    rate_hz = recording.info.rate_hz
    end_s = length_s - 1 / rate_hz if end_s is None else end_s
    if not (named and end_s > start_s):
        raise BciRobotError("There is nothing to cut into epochs. Check the trials and the times.")
    codes = {name: code for code, name in enumerate(sorted({name for _, name in named}), 1)}
    events = np.array([(round(at_s * rate_hz), 0, codes[name]) for at_s, name in sorted(named)])
    options = {"baseline": None, "preload": True, "event_repeated": "drop", "on_missing": "ignore"}
    return mne.Epochs(to_raw(recording), events, codes, start_s, end_s, verbose="error", **options)


def _flash_name(target: str, items: tuple[int, ...]) -> str:
    if target == UNKNOWN:
        return "Unknown"
    return "Target" if target != IDLE and target in map(str, items) else "NonTarget"
