"""Every format that MNE reads."""

import math
import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from bci_robot.config.text_files import check_file
from bci_robot.eeg.channel_kinds import ChannelLabel, kind_by_label
from bci_robot.eeg.limits import MAX_CHANNELS, MAX_FILE_BYTES, check_shape
from bci_robot.recordings.contents import CUT_SHORT, FileContents
from bci_robot.recordings.formats.brainvision import mended_header
from bci_robot.recordings.formats.edf import EdfHeader, decoded, records_and_events
from bci_robot.recordings.recording import Event

FOLDER_SUFFIXES = (".mff", ".ds", ".mefd")
SUFFIXES = (
    *(".fif", ".fif.gz", ".edf", ".bdf", ".gdf", ".vhdr", ".ahdr", ".set", ".cnt", ".eeg", ".raw"),
    *(".nxe", ".data", ".sqd", ".con", ".cdt", ".dap", ".rs3", ".cef", ".dpa", ".nedf", ".lay"),
    *(".ns3", ".mat", *FOLDER_SUFFIXES),
)
# MNE goes through the whole of these before it can tell their shape.
_MAX_BYTES = {".edf": 1 << 30, ".bdf": 1 << 30, ".vhdr": 1 << 20}
_NEVER_EEG = ("mag", "grad", "ref_meg", "chpi")
LOST = "BAD_lost"
"""Annotates lost samples, which other programs cannot take as NaN."""
PADDING = "BAD_ACQ_SKIP"


def read_through_mne(path: Path, suffix: str) -> FileContents:
    import mne

    if suffix not in FOLDER_SUFFIXES:
        check_file(path, _MAX_BYTES.get(suffix, MAX_FILE_BYTES))
    with ExitStack() as stack:
        # Its warnings are about names and dates, but for the one on length.
        caught = stack.enter_context(warnings.catch_warnings(record=True))
        stack.enter_context(mne.utils.catch_logging())
        warnings.simplefilter("always")
        if suffix in (".edf", ".bdf"):
            return _read_edf(path, suffix)
        source, notes = path, list[str]()
        if suffix == ".vhdr":
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            source, notes = mended_header(path, scratch)
        if suffix in (".set", ".mat"):
            _try_matlab_reader(path)
        if suffix == ".mat":
            raw = mne.io.read_raw_fieldtrip(path, None)
        else:
            read = mne.io.read_raw_egi if suffix == ".raw" else mne.io.read_raw
            raw = read(source, verbose="warning")
        notes += [CUT_SHORT] * any("Invalid tag" in str(each.message) for each in caught)
        return replace(contents_of(raw, path), notes=notes)


def _try_matlab_reader(path: Path) -> None:
    """SciPy's reader can crash Python itself on a damaged file, so another process goes first."""
    load = "import sys, scipy.io; scipy.io.loadmat(sys.argv[1], appendmat=False)"
    done = subprocess.run(
        [sys.executable, "-c", load, path.absolute()], capture_output=True, cwd=sys.prefix
    )
    if done.returncode and b"NotImplementedError" not in done.stderr:  # version 7.3 is not SciPy's
        raise ValueError("the MATLAB reader fails on it")


def _read_edf(path: Path, suffix: str) -> FileContents:
    import mne

    header = EdfHeader.read(path)
    fastest = max(header.samples_per_record[i] for i in header.signals)
    # MNE cuts a trigger's codes to whole numbers, so that 0.9999 is lost, but it smooths the
    # edges of any other channel that it has to bring to the common rate.
    slow_triggers = [
        header.labels[i]
        for i in header.signals
        if header.samples_per_record[i] < fastest
        and kind_by_label(ChannelLabel(header.labels[i])) == "marker"
    ]
    triggers = slow_triggers or ("auto" if suffix == ".bdf" else False)
    read = mne.io.read_raw_bdf if suffix == ".bdf" else mne.io.read_raw_edf
    misnamed = path.suffix.lower() != suffix
    with path.open("rb") as file:
        raw = read(
            file if misnamed else path,
            stim_channel=triggers,
            infer_types=True,
            preload=misnamed,
            encoding="latin-1",  # which never fails; the names of events are decoded below
            verbose="warning",
        )
    contents = contents_of(raw, path, [header.units[i] for i in header.signals])
    for row, label in zip(contents.values, contents.labels, strict=True):
        if suffix == ".bdf" and kind_by_label(label) == "marker":
            row %= 1 << 16  # the bits above tell the amplifier's state
    contents = replace(contents, notes=[CUT_SHORT] * (header.records_in(path) < header.n_records))
    contents = replace(
        contents, events=[replace(event, name=decoded(event.name)) for event in contents.events]
    )
    if suffix == ".edf" and contents.events:
        # Only in BDF is Status known to hold triggers. Beside annotations, it is the amplifier's.
        labels = [
            replace(label, type="quality") if label.name.lower() == "status" else label
            for label in contents.labels
        ]
        contents = replace(contents, labels=labels)
    if not header.discontinuous or len(header.signals) == len(header.labels):
        return contents
    starts_s, events = records_and_events(path, header)
    stamps_s = (starts_s[:, None] + np.arange(fastest) / contents.rate_hz).ravel()
    if not (np.diff(stamps_s) > 0.5 / contents.rate_hz).all():
        raise ValueError("its records overlap in time")
    stamps_s = stamps_s[: contents.values.shape[1]]
    return replace(contents, events=events, stamps_s=stamps_s, exact_stamps=True)


def contents_of(raw: Any, path: Path, units: Sequence[str] = ()) -> FileContents:
    rate_hz, types = float(raw.info["sfreq"]), raw.get_channel_types()
    rows = [row for row, kind in enumerate(types) if kind not in _NEVER_EEG]
    check_shape(path, types.count("eeg") or 1, rate_hz, raw.n_times)
    check_shape(path, min(len(rows), MAX_CHANNELS), rate_hz, raw.n_times)
    labels = [
        _label(raw.ch_names[row], types[row], units[row] if len(units) == len(types) else "")
        for row in rows
    ]
    values = raw.get_data(rows, verbose="error")
    for row, label in zip(values, labels, strict=True):
        # MNE gives volts, also for the codes of a channel that claims to hold µV.
        if kind_by_label(label) not in ("marker", "counter") or abs(row).max() < 0.1:
            row *= 1e6
    annotations, events = raw.annotations, []
    for onset_s, duration_s, name in zip(
        (annotations.onset - raw.first_time).tolist(),
        annotations.duration.tolist(),
        map(_unescaped, annotations.description),
        strict=True,
    ):
        if not math.isfinite(onset_s + duration_s):
            continue
        start, stop = (max(0, round(at * rate_hz)) for at in (onset_s, onset_s + duration_s))
        if name == PADDING and stop >= values.shape[1] - 1:
            values = values[:, :start]
        elif name in (LOST, PADDING):
            values[:, start:stop] = np.nan
        else:
            events.append(Event(onset_s, duration_s, name))
    return FileContents(labels, values, rate_hz, events)


def _label(name: str, mne_type: str, unit: str) -> ChannelLabel:
    if mne_type == "stim" or name.lower() in ("status", "trigger"):
        return ChannelLabel(name, "stim")
    return ChannelLabel(name.rstrip("."), "eeg" if mne_type == "eeg" else "misc", unit)


def _unescaped(name: str) -> str:
    """FIF holds Latin-1, and other letters as XML character references."""
    return re.sub(r"&#([0-9]{3,6});", lambda found: chr(int(found[1])), str(name))
