"""XDF, as LabRecorder writes it."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from bci_robot.eeg.channels import is_eeg, microvolts_per, unique_names
from bci_robot.eeg.limits import check_shape
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.recording import Event, Recording
from bci_robot.runtime.errors import BciRobotError


class _Complaints(logging.Handler):
    seen = False

    def emit(self, record: logging.LogRecord) -> None:
        self.seen = True


def read_xdf(path: Path) -> Recording:
    import pyxdf

    logger, complaints = logging.getLogger("pyxdf"), _Complaints(logging.ERROR)
    logger.addHandler(complaints)
    try:
        with path.open("rb") as file:
            loaded = pyxdf.load_xdf(file)[0]
    finally:
        logger.removeHandler(complaints)
    streams = [stream for stream in loaded if len(stream["time_stamps"])]
    regular = [stream for stream in streams if _rate_hz(stream) and _is_numeric(stream)]
    eeg = [stream for stream in regular if _field(stream["info"], "type").lower() == "eeg"]
    if not regular:
        raise BciRobotError(f"{path} holds no EEG stream. Record it together with the markers.")
    stream = max(eeg or regular, key=lambda each: each["time_series"].size)
    rate_hz, times_s = _rate_hz(stream), stream["time_stamps"]
    described = _channels(stream)
    names = unique_names([_field(channel, "label") for channel in described])
    used = [i for i, name in enumerate(names) if is_eeg(name, _field(described[i], "type"))]

    # pyxdf evens the times out, and leaves a jump where the stream broke off.
    steps = np.diff(times_s) * rate_hz
    index = np.r_[0, np.cumsum(np.where(steps > 1.5, np.round(steps), 1))]
    check_shape(path, len(used), rate_hz, index[-1] + 1)
    data_uv = np.full((len(used), int(index[-1]) + 1), np.nan)
    data_uv[:, index.astype(int)] = stream["time_series"].T[used]
    data_uv *= np.array([[microvolts_per(_field(described[i], "unit"))] for i in used])

    events = []
    for markers in (each for each in streams if not (_rate_hz(each) and _is_numeric(each))):
        at_s = markers["time_stamps"]
        onsets_s = at_s + np.interp(at_s, times_s, index / rate_hz - times_s)
        events += [
            Event(onset_s, 0.0, " ".join(v if isinstance(v, str) else f"{v:.10g}" for v in values))
            for onset_s, values in zip(onsets_s.tolist(), markers["time_series"], strict=True)
        ]
    notes = ["Component of the file is damaged; the rest was read."] * complaints.seen
    if len(eeg or regular) > 1:
        notes.append(f"Of several streams, the largest was read: {_field(stream['info'], 'name')}.")
    return Recording(
        StreamInfo(tuple(names[i] for i in used), rate_hz),
        data_uv,
        events=tuple(events),
        other_channels=tuple(name for i, name in enumerate(names) if i not in used),
        notes=tuple(notes),
    )


def _field(element: Any, name: str) -> Any:
    """The first child of that name, or ""."""
    return (isinstance(element, dict) and element.get(name) and element[name][0]) or ""


def _rate_hz(stream: Any) -> float:
    return float(_field(stream["info"], "nominal_srate") or 0)


def _is_numeric(stream: Any) -> bool:
    return isinstance(stream["time_series"], np.ndarray)


def _channels(stream: Any) -> list[Any]:
    listed = (_field(_field(stream["info"], "desc"), "channels") or {}).get("channel", [])
    count = stream["time_series"].shape[1]
    return listed if len(listed) == count else [{}] * count
