"""XDF, as LabRecorder writes it."""

import gzip
import logging
from pathlib import Path
from typing import Any

import numpy as np

from bci_robot.eeg.channel_kinds import ChannelKind, ChannelLabel, kind_by_label
from bci_robot.eeg.channels import microvolts_per
from bci_robot.eeg.limits import MIN_RATE_HZ
from bci_robot.recordings.contents import FileContents
from bci_robot.recordings.recording import Event
from bci_robot.recordings.triggers import code_changes
from bci_robot.runtime.errors import BciRobotError

SIGNATURE = b"XDF:"


class _Complaints(logging.Handler):
    seen = False

    def emit(self, record: logging.LogRecord) -> None:
        self.seen = True


def read_xdf(path: Path) -> FileContents:
    import pyxdf

    logger, complaints = logging.getLogger("pyxdf"), _Complaints(logging.ERROR)
    logger.addHandler(complaints)
    try:
        # pyxdf would even the stamps out: over short gaps, and over markers that declare a rate.
        packed = path.suffix.lower() in (".gz", ".xdfz")
        with gzip.open(path) if packed else path.open("rb") as file:
            loaded = pyxdf.load_xdf(file, dejitter_timestamps=False)[0]
    finally:
        logger.removeHandler(complaints)
    streams = [stream for stream in loaded if len(stream["time_stamps"])]
    signals = [each for each in streams if _is_signal(each) and _kind(each) != "marker"]
    signals = [each for each in signals if _kind(each) == "eeg"] or signals
    signals = [each for each in signals if _about(each, "type").lower() == "eeg"] or signals
    if not signals:
        held = ", ".join(f"{_about(each, 'name')} ({_about(each, 'type')})" for each in streams)
        raise BciRobotError(
            f"{path} holds no EEG stream, only: {held[:200] or 'empty ones'}. "
            "Record it together with the markers."
        )
    stream = max(signals, key=lambda each: each["time_series"].size)
    labels, stamps_s = _labels(stream), stream["time_stamps"]
    values = stream["time_series"].T.astype(float, order="C")
    for row, label in zip(values, labels, strict=True):
        if kind_by_label(label) != "marker":
            row *= microvolts_per(label.unit)
        elif "biosemi" in _about(stream, "name").lower():
            row %= 1 << 16  # the bits above tell the amplifier's state

    notes = ["Part of the file is damaged; the rest was read."] * complaints.seen
    if len(signals) > 1:
        notes.append(f"Of several streams, the largest was read: {_about(stream, 'name')}.")
    if _kind(stream) != "eeg":
        notes.append(f"No stream is of the type EEG; one of {_about(stream, 'type')} was read.")
    events = []
    for other in (each for each in streams if each is not stream):
        events += (found := _events(other))
        outside = sum(not stamps_s[0] - 1 <= event.onset_s <= stamps_s[-1] + 1 for event in found)
        if outside > len(found) / 2:
            notes.append(
                f"{outside} of the {len(found)} markers of {_about(other, 'name')} lie outside the "
                "EEG, so the two streams' clocks differ. Stamp both with LSL's clock "
                "(muse-lsl needs --lsltime), and record again."
            )
    return FileContents(labels, values, _rate_hz(stream), events, stamps_s, notes=notes)


def _events(stream: Any) -> list[Event]:
    times_s, series = stream["time_stamps"].tolist(), stream["time_series"]
    if _is_signal(stream):
        return [
            Event(times_s[at], 0.0, name)
            for label, values in zip(_labels(stream), series.T, strict=True)
            if "marker" in (_kind(stream), kind_by_label(label))
            and "status" not in label.name.lower()  # of another device
            for at, name in code_changes(values.astype(float)).items()
        ]
    if isinstance(series, np.ndarray) and _rate_hz(stream) and _kind(stream) != "marker":
        return []  # a slow sensor
    return [
        Event(time_s, 0.0, " ".join(v if isinstance(v, str) else f"{v:.10g}" for v in values))
        for time_s, values in zip(times_s, series, strict=True)
    ]


def _is_signal(stream: Any) -> bool:
    """Whether numbers come steadily. Declared rates say little: 0 for EEG, 10,000 for markers."""
    stamps_s = stream["time_stamps"]
    if not isinstance(stream["time_series"], np.ndarray):
        return False
    if _about(stream, "type").lower() == "eeg":
        return True
    if len(stamps_s) <= MIN_RATE_HZ * np.ptp(stamps_s) or len(stamps_s) < 32:
        return False
    # Quick markers differ from one to the next, where a sampled trigger mostly rests.
    resting = np.mean(np.diff(stream["time_series"][:, 0]) == 0) > 0.5
    return _kind(stream) != "marker" or bool(resting and _rate_hz(stream))


def _kind(stream: Any) -> ChannelKind:
    kind = _about(stream, "type")
    return kind_by_label(ChannelLabel(kind or _about(stream, "name")))


def _field(element: Any, name: str) -> Any:
    """The first child of that name, or ""."""
    return (isinstance(element, dict) and element.get(name) and element[name][0]) or ""


def _about(stream: Any, name: str) -> str:
    return str(_field(stream["info"], name))


def _rate_hz(stream: Any) -> float:
    return float(_about(stream, "nominal_srate") or 0)


def _labels(stream: Any) -> list[ChannelLabel]:
    listed = (_field(_field(stream["info"], "desc"), "channels") or {}).get("channel", [])
    count = stream["time_series"].shape[1]
    described: list[Any] = listed if len(listed) == count else [{}] * count
    return [
        ChannelLabel(
            _field(each, "label") or _field(each, "name") or f"EEG{number}",
            _field(each, "type"),
            _field(each, "unit"),
        )
        for number, each in enumerate(described, 1)
    ]
