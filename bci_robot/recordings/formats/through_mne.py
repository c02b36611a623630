"""The formats that MNE reads: FIF, EDF, BDF, GDF and BrainVision."""

import math
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from bci_robot.config.text_files import check_file
from bci_robot.eeg.channels import unique_names
from bci_robot.eeg.limits import MAX_FILE_BYTES, check_shape
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.recording import Event, Recording

READERS = {
    ".fif": "read_raw_fif",
    ".fif.gz": "read_raw_fif",
    ".edf": "read_raw_edf",
    ".bdf": "read_raw_bdf",
    ".gdf": "read_raw_gdf",
    ".vhdr": "read_raw_brainvision",
}
# MNE goes through the whole of these before it can tell their shape.
_MAX_BYTES = {".edf": 1 << 30, ".bdf": 1 << 30, ".vhdr": 1 << 20}
LOST = "BAD_lost"
"""Annotates lost samples, which other programs cannot take as NaN."""
PADDING = "BAD_ACQ_SKIP"


def read_through_mne(path: Path, suffix: str) -> Recording:
    import mne

    check_file(path, _MAX_BYTES.get(suffix, MAX_FILE_BYTES))
    # Its warnings are about names and dates, but for the one on length.
    with warnings.catch_warnings(record=True) as caught, mne.utils.catch_logging():
        warnings.simplefilter("always")
        options = {"infer_types": True} if suffix in (".edf", ".bdf") else {}
        raw = getattr(mne.io, READERS[suffix])(path, verbose="warning", **options)
    cut = any("file size" in str(w.message) or "Invalid tag" in str(w.message) for w in caught)
    rate_hz, kinds = float(raw.info["sfreq"]), raw.get_channel_types()
    eeg = [index for index, kind in enumerate(kinds) if kind == "eeg"]
    check_shape(path, len(eeg), rate_hz, raw.n_times)
    data_uv = raw.get_data(eeg, verbose="error")
    data_uv *= 1e6
    notes = raw.annotations
    events = []
    for onset_s, duration_s, name in zip(
        (notes.onset - raw.first_time).tolist(),
        notes.duration.tolist(),
        map(_unescaped, notes.description),
        strict=True,
    ):
        start, stop = (max(0, round(at * rate_hz)) for at in (onset_s, onset_s + duration_s))
        if name == PADDING and stop >= data_uv.shape[1] - 1:
            data_uv = data_uv[:, :start]
        elif name in (LOST, PADDING):
            data_uv[:, start:stop] = np.nan
        elif math.isfinite(onset_s + duration_s):
            events.append(Event(onset_s, duration_s, name))
    others = [name for name, kind in zip(raw.ch_names, kinds, strict=True) if kind != "eeg"]
    if not events:
        for index in (index for index, kind in enumerate(kinds) if kind == "stim"):
            events += _triggers(raw, index, suffix)
            others.remove(raw.ch_names[index])
    names = unique_names([raw.ch_names[index].rstrip(".") for index in eeg])
    return Recording(
        StreamInfo(names, rate_hz),
        data_uv,
        events=tuple(events),
        other_channels=tuple(others),
        notes=("The file is cut short; what is there was read.",) * cut,
    )


def _unescaped(name: str) -> str:
    """FIF holds Latin-1, and other letters as XML character references."""
    return re.sub(r"&#([0-9]{3,6});", lambda found: chr(int(found[1])), str(name))


def _triggers(raw: Any, index: int, suffix: str) -> list[Event]:
    codes = np.nan_to_num(raw.get_data([index], verbose="error")[0]).astype(np.int64)
    if suffix == ".bdf":
        codes &= 0xFFFF  # the bits above tell the amplifier's state
    starts = np.flatnonzero((np.diff(codes, prepend=codes[:1]) != 0) & (codes != 0))
    return [Event(float(at / raw.info["sfreq"]), 0.0, str(codes[at])) for at in starts]
