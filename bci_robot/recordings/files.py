"""Reading recordings from files."""

import math
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from bci_robot.config.text_files import check_file
from bci_robot.eeg.channels import apply_montage
from bci_robot.eeg.limits import MAX_FILE_BYTES, check_shape
from bci_robot.eeg.quality import judge_recording, typical_rms
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.events import interpret_events
from bci_robot.recordings.formats import bci2000, journal
from bci_robot.recordings.formats.text import read_text_recording
from bci_robot.recordings.formats.through_mne import READERS, read_through_mne
from bci_robot.recordings.formats.xdf import read_xdf
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError

PLAUSIBLE_UV = (0.08, 2000.0)
"""The RMS, between 1 and 40 Hz, that a typical channel can have on a head."""
_LARGEST_NOISE_UV = 500_000.0


def read_recording(
    path: str | Path,
    events: Mapping[str, str] | None = None,
    *,
    trial_s: float = 0.0,
    delay_s: float = 0.0,
    channels: Sequence[str] = (),
    rate_hz: float = 0.0,
    board: str = "",
) -> Recording:
    """Read any supported file.

    `events` maps the file's event names (or patterns, with `*`) to "trial/<target>",
    "flash/<items>", "target" or "nontarget"; `trial_s` and `delay_s` give those trials' length and
    shift their start. `channels` renames the EEG channels in order, "-" leaving one out. `rate_hz`
    and `board` are for text files that do not tell them.
    """
    path = Path(path)
    if not os.path.lexists(path):
        raise BciRobotError(f"No such recording: {path}. Check the path.")
    if not check_file(path, MAX_FILE_BYTES):
        raise BciRobotError(f"{path} is empty. Check that it is the right file.")
    if not (0 <= trial_s < math.inf and math.isfinite(delay_s)):
        raise BciRobotError("A trial's length and delay are seconds. Give numbers, as in 4.5.")
    with np.errstate(all="ignore"):
        recording = _read(path, rate_hz, board)
        try:
            recording = interpret_events(recording, events or {}, trial_s, delay_s)
            if channels:
                used, names = apply_montage(recording.info.channels, channels)
                info = StreamInfo(names, recording.info.rate_hz)
                recording = replace(recording, info=info, data_uv=recording.data_uv[used])
        except BciRobotError as error:
            raise BciRobotError(f"{path}: {error}") from error
        check_shape(
            path, len(recording.data_uv), recording.info.rate_hz, recording.data_uv.shape[1]
        )
        return recording if recording.live else _in_microvolts(recording)


def _read(path: Path, rate_hz: float, board: str) -> Recording:
    with path.open("rb") as file:
        start = file.read(32)
    suffix = next((each for each in READERS if path.name.lower().endswith(each)), "")
    try:
        if start.startswith(journal.SIGNATURE):
            return journal.read_journal(path)
        if start.startswith(bci2000.SIGNATURES):
            return bci2000.read_bci2000(path)
        if suffix or start.startswith(b"XDF:"):
            return _read_with_library(path, suffix)
        if path.suffix.lower() in (".eeg", ".vmrk"):
            raise BciRobotError(f"{path} is part of a BrainVision recording. Give its .vhdr file.")
        return read_text_recording(path, rate_hz, board)
    except MemoryError as error:
        raise BciRobotError(f"{path} does not fit in memory, or is damaged. Split it.") from error


def _read_with_library(path: Path, suffix: str) -> Recording:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return read_through_mne(path, suffix) if suffix else read_xdf(path)
    except (BciRobotError, MemoryError):
        raise
    except Exception as error:  # their parsers raise whatever a damaged file runs them into
        cause = " ".join(str(error).split())[:120] or type(error).__name__
        raise BciRobotError(
            f"{path} is damaged, or is not a {suffix or '.xdf'} recording ({cause}). "
            "Check that it is the right file, and whole."
        ) from error


def _in_microvolts(recording: Recording) -> Recording:
    """Units differ by thousands, so a signal of an impossible size has one possible reading."""
    rms_uv = typical_rms(judge_recording(recording.data_uv, recording.info))
    if not rms_uv or PLAUSIBLE_UV[0] <= rms_uv <= PLAUSIBLE_UV[1]:
        return recording
    if PLAUSIBLE_UV[1] < rms_uv < _LARGEST_NOISE_UV:
        note = f"{rms_uv:.0f} µV RMS is too much for EEG. Check the electrodes and the units."
        return replace(recording, notes=(*recording.notes, note))
    factor = 1000.0 ** round(math.log(15 / rms_uv, 1000))
    note = (
        f"The file's units give an implausible {rms_uv:.2g} µV RMS, "
        f"so its values were multiplied by {factor:g}."
    )
    return replace(recording, data_uv=recording.data_uv * factor, notes=(*recording.notes, note))
