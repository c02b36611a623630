"""Writing recordings as FIF or EDF+, annotated in our convention."""

import math
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from bci_robot.config.private_files import replacing
from bci_robot.eeg.channels import unique_names
from bci_robot.recordings.events import annotations_of
from bci_robot.recordings.formats.through_mne import LOST, PADDING
from bci_robot.recordings.recording import Event, Recording
from bci_robot.runtime.errors import BciRobotError

_EDF_LIMIT_UV = 9e6
_EDF_COARSE_UV = 0.5
_FIF_BYTES = 1900 << 20


def write_recording(recording: Recording, path: str | Path) -> list[str]:
    """Write `path`, a .fif or an .edf. Returns notes on what the format could not keep."""
    path = Path(path)
    write = {".fif": _write_fif, ".edf": _write_edf}.get(path.suffix.lower())
    if write is None:
        raise BciRobotError(f"Cannot tell what format {path} should be. End it in .fif or .edf.")
    with replacing(path) as scratch:
        return write(recording, scratch)


def _events(recording: Recording) -> list[Event]:
    rate_hz = recording.info.rate_hz
    lost = np.r_[False, np.isnan(recording.data_uv).all(axis=0), False]
    events = annotations_of(recording) + [
        Event(start / rate_hz, (stop - start) / rate_hz, LOST)
        for start, stop in np.flatnonzero(np.diff(lost)).reshape(-1, 2).tolist()
    ]
    events = [_within(event, recording.duration_s) for event in events]
    return [event for event in events if event.duration_s >= 0]


def _within(event: Event, end_s: float) -> Event:
    """The part of it that the samples cover, with a negative duration if there is none."""
    onset_s = max(event.onset_s, 0.0)
    return Event(onset_s, min(event.onset_s + event.duration_s, end_s) - onset_s, event.name)


def _bridged(channel_uv: np.ndarray) -> np.ndarray:
    known = np.flatnonzero(np.isfinite(channel_uv))
    if len(known) in (0, len(channel_uv)):
        return np.nan_to_num(channel_uv, posinf=0, neginf=0)
    return np.interp(np.arange(len(channel_uv)), known, channel_uv[known])


def raw_array(recording: Recording, names: Sequence[str]) -> Any:
    """As an `mne.io.RawArray` whose channels have these names."""
    import mne

    data_v = np.array([_bridged(channel) for channel in recording.data_uv]) * 1e-6
    raw = mne.io.RawArray(
        data_v, mne.create_info(list(names), recording.info.rate_hz, "eeg"), verbose="error"
    )
    events = _events(recording)
    columns = [[getattr(e, field) for e in events] for field in ("onset_s", "duration_s", "name")]
    return raw.set_annotations(mne.Annotations(*columns), emit_warning=False, verbose="error")


def _write_fif(recording: Recording, path: Path) -> list[str]:
    if recording.data_uv.size * 4 > _FIF_BYTES:
        raise BciRobotError("The recording is too large for one FIF file. Write it as .edf.")
    names = _ascii_names(recording, 255)
    raw = raw_array(recording, names)
    saved = path.with_name("saved_raw.fif")  # MNE is particular about names
    raw.save(saved, verbose="error")
    saved.replace(path)
    notes = _renamed(recording, names)
    # Onsets are single-precision seconds.
    if (step_s := float(np.spacing(np.float32(recording.duration_s)))) > 0.001:
        notes.append(f"FIF keeps late onsets only to {step_s * 1000:.0f} ms; EDF+ is exact.")
    return notes


def _write_edf(recording: Recording, path: Path) -> list[str]:
    import edfio

    events = _events(recording)
    rate = Fraction(recording.info.rate_hz).limit_denominator(100)
    n_samples = recording.data_uv.shape[1]
    if padding := -n_samples % rate.numerator:
        events = [*events, Event(float(n_samples / rate), float(padding / rate), PADDING)]
    names, signals, coarsest_uv = _ascii_names(recording, 12), [], 0.0
    for name, channel_uv in zip(names, recording.data_uv, strict=True):
        values = np.pad(_bridged(channel_uv), (0, padding), "edge")
        values = values.clip(-_EDF_LIMIT_UV, _EDF_LIMIT_UV)
        span = (math.floor(values.min()), math.floor(values.max()) + 1)
        coarsest_uv = max(coarsest_uv, (span[1] - span[0]) / 65535)
        signals.append(
            edfio.EdfSignal(
                values,
                float(rate),
                label=f"EEG {name}",
                physical_dimension="uV",
                physical_range=span,
            )
        )
    annotations = [
        edfio.EdfAnnotation(
            round(event.onset_s, 6),
            round(event.duration_s, 6),
            "".join(letter if letter.isprintable() else " " for letter in event.name),
        )
        for event in events
    ]
    edfio.Edf(signals, data_record_duration=rate.denominator, annotations=annotations).write(path)
    notes = _renamed(recording, names)
    if coarsest_uv > _EDF_COARSE_UV:
        notes.append(
            f"EDF's 16 bits round the widest channel to {coarsest_uv:.1f} µV; FIF is finer."
        )
    return notes


def _ascii_names(recording: Recording, length: int) -> tuple[str, ...]:
    plain = [
        unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        for name in recording.info.channels
    ]
    names = unique_names([name[:length] for name in plain])
    return names if max(map(len, names)) <= length else unique_names([""] * len(names))


def _renamed(recording: Recording, names: tuple[str, ...]) -> list[str]:
    changed = [f"{a} to {b}" for a, b in zip(recording.info.channels, names, strict=True) if a != b]
    return [f"To suit the format, channels were renamed: {', '.join(changed)}."] if changed else []
