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
from bci_robot.recordings.contents import FileContents, assemble
from bci_robot.recordings.events import interpret_events
from bci_robot.recordings.formats import bci2000, bids, edf, foreign, journal, through_mne, xdf
from bci_robot.recordings.formats.text import read_text_recording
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
    take: Sequence[str] = (),
) -> Recording:
    """Read any supported file, or a BIDS folder that holds one.

    `events` maps the file's event names (or patterns, with `*`) to "trial/<target>",
    "flash/<items>", "target" or "nontarget"; `trial_s` and `delay_s` give those trials' length and
    shift their start. `channels` renames the EEG channels in order, "-" leaving one out. `rate_hz`
    and `board` are for text files that do not tell them. `take` names channels that are EEG
    although they do not seem so.
    """
    path = Path(path)
    if not os.path.lexists(path):
        raise BciRobotError(f"No such recording: {path}. Check the path.")
    if not (0 <= trial_s < math.inf and math.isfinite(delay_s)):
        raise BciRobotError("A trial's length and delay are seconds. Give numbers, as in 4.5.")
    if path.is_dir() and path.suffix.lower() not in through_mne.FOLDER_SUFFIXES:
        path = bids.recording_in(path)
    with np.errstate(all="ignore"):
        try:
            found = _read(path, rate_hz, board)
            if isinstance(found, FileContents):
                given_hz = 0.0 if found.declares_types and found.stamps_s is None else rate_hz
                found = assemble(bids.with_side_files(found, path), path, channels, take, given_hz)
        except MemoryError as error:
            raise BciRobotError(
                f"{path} does not fit in memory, or is damaged. Split it."
            ) from error
        try:
            recording = interpret_events(found, events or {}, trial_s, delay_s)
            if recording.live and channels:
                used, names = apply_montage(recording.info.channels, channels)
                info = StreamInfo(names, recording.info.rate_hz)
                recording = replace(recording, info=info, data_uv=recording.data_uv[used])
        except BciRobotError as error:
            raise BciRobotError(f"{path}: {error}") from error
        check_shape(
            path, len(recording.data_uv), recording.info.rate_hz, recording.data_uv.shape[1]
        )
        return recording if recording.live else in_microvolts(recording)


def _read(path: Path, rate_hz: float, board: str) -> FileContents | Recording:
    """Our own recordings need no checking, and come whole."""
    name = path.name.lower()
    suffix = next((each for each in through_mne.SUFFIXES if name.endswith(each)), "")
    if path.is_dir():
        return _read_with_library(path, suffix)
    if not check_file(path, MAX_FILE_BYTES):
        raise BciRobotError(f"{path} is empty. Check that it is the right file.")
    with path.open("rb") as file:
        start = file.read(1024)
    if start.startswith(journal.SIGNATURE):
        return journal.read_journal(path)
    if start.startswith(bci2000.SIGNATURES):
        return bci2000.read_bci2000(path)
    if start.startswith(xdf.SIGNATURE) or name.endswith((".xdfz", ".xdf.gz")):
        return _read_with_library(path, ".xdf")
    if start[:8] in edf.SIGNATURES and b"\n" not in start[:256]:
        return _read_with_library(path, edf.SIGNATURES[start[:8]])
    if what := foreign.what_it_is(path, start):
        raise BciRobotError(f"{path} is {what}")
    if name.endswith(".dat") and path.with_suffix(".dap").exists():
        suffix = ".dat"  # Curry's
    elif start.startswith(b"MATLAB") and suffix != ".set":
        suffix = ".mat"
    elif suffix in (".raw", ".data") and b"\0" not in start:
        suffix = ""  # people name text files so too
    return _read_with_library(path, suffix) if suffix else read_text_recording(path, board, rate_hz)


def _read_with_library(path: Path, suffix: str) -> FileContents:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if suffix == ".xdf":
                return xdf.read_xdf(path)
            return through_mne.read_through_mne(path, suffix)
    except (BciRobotError, MemoryError):
        raise
    except Exception as error:  # their parsers raise whatever a damaged file runs them into
        raise BciRobotError(f"{path} {_trouble(path, suffix, error)}") from error


def _trouble(path: Path, suffix: str, error: Exception) -> str:
    cause = " ".join(str(error).split())[:300] or type(error).__name__
    if isinstance(error, ImportError) or "pip install" in cause:
        return f"needs a library that is not installed ({cause}). Install it with pip."
    if suffix == ".mat":
        return f"is {foreign.matlab_file(path)}"
    if isinstance(error, FileNotFoundError):
        return f"needs a file that is not there ({cause}). Keep a recording's files in one folder."
    if "number of trials" in cause:
        return "is cut into epochs. Give the continuous recording."
    return (
        f"is damaged, or is not a {suffix} recording ({cause[:120]}). "
        "Check that it is the right file, and whole."
    )


def in_microvolts(recording: Recording) -> Recording:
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
