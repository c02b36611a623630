"""Which channels of a file or a stream are EEG, from their types, names, units and content."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bci_robot.eeg.electrodes import plain_name, standard_electrode

ChannelKind = Literal["eeg", "spare", "marker", "counter", "time", "other"]
"""A spare input, such as a Muse's AUX, holds EEG only if someone has wired an electrode to it."""

# These are tried in order on a name's words, in lower case and joined by single spaces.
_NAMES: tuple[tuple[ChannelKind, str], ...] = (
    ("other", r"^(markers? ?(index|type)|event ?(date|duration|time|onset)|epoch|end time)$"),
    ("other", r"battery|\b(batt?|cq|eq|hsi|pow|pm|mot)\b|quality|validation|impedance|contact"),
    ("counter", r"counter|^(sample|package|packet|frame|seq)s? ?(index|idx|number|num|no|id)?$"),
    ("counter", r"^(index|idx|number|num|count|cnt|sequence|(sample|packet) ?count)$"),
    ("time", r"time|^(t|ts|date|clock|secs?|seconds|ms)$"),
    ("marker", r"marker|trig|stim|status|annotation|^(trg|sti|ttl|mrk|mark)\b"),
    ("marker", r"\b(events?|labels?|class|(is ?)?target|cue|condition|flashing|elements)\b"),
    ("spare", r"aux"),
    ("other", r"^acc|gyro|e[ocmk]g|^misc|magnet|quatern|interpolated|head ?band|not used|photo"),
    ("other", r"\b(delta|theta|alpha|beta|gamma|attention|meditation|sampling|rate|unnamed)\b"),
    ("other", r"^(other|analog|digital|sync|ppg|gsr|eda|resp\w*|pulse|pleth|optics)\b"),
    ("other", r"^temp(erature)?\b"),
    ("other", r"^(spo|sp o|sao|sa o|hr|imu|mag[xyz]?|ang|roll|pitch|yaw|gaze|pupil|rssi|imp)\b"),
    ("other", r"^(trial|run|block|session|subject|participant|id|dt|valid|fw|mocap|motion)\b"),
)
_OTHER_UNITS = re.compile(
    r"m?g|m/s.*|deg.*|°.*|dps|rad.*|%|percent|bpm|[kM]?(ohms?|ω)|hz|m?s|[µμu][st]|bool.*|db|mmhg",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"([a-z]|exg|ch|chan|channel|exg channel|electrode)?[ _-]?\d+")
_MAX_CODE = 1 << 16


@dataclass(frozen=True)
class ChannelLabel:
    """What a file or a stream says about one of its channels."""

    name: str
    type: str = ""
    unit: str = ""


def kind_by_label(label: ChannelLabel) -> ChannelKind:
    """Programs call every channel EEG by default, so any other sign outweighs that type."""
    by_type, by_name = _kind_by_words(label.type), _kind_by_words(label.name)
    if by_type != "eeg" and (label.type.lower() != "misc" or by_name == "eeg"):
        return by_type
    if by_name == "eeg" and _OTHER_UNITS.fullmatch(label.unit.strip()):
        return "other"
    return by_name


def channel_kinds(labels: Sequence[ChannelLabel], values: np.ndarray) -> list[ChannelKind]:
    """The kind of each row of `values`. An electrode of a standard name is never doubted."""
    by_label = [kind_by_label(label) for label in labels]
    kinds = [
        _kind_by_content(label.name, row)
        if kind == "eeg" and not standard_electrode(label.name)
        else kind
        for label, kind, row in zip(labels, by_label, values, strict=True)
    ]
    return kinds if "eeg" in kinds else by_label


def _kind_by_words(text: str) -> ChannelKind:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", re.split(r"[(\[]", text)[0])
    words = " ".join(re.findall(r"[^\W_]+", spaced.lower())).removeprefix("eeg ")
    return next((kind for kind, pattern in _NAMES if re.search(pattern, words)), "eeg")


def _kind_by_content(name: str, values: np.ndarray) -> ChannelKind:
    values = values[np.isfinite(values)]
    # An input that is only numbered may be a dead electrode, which the user must be told of.
    an_input = bool(_NUMBERED.fullmatch(plain_name(name)))
    if len(values) < 32:
        return "eeg" if an_input or len(values) else "other"
    steps = np.diff(values)
    moves = steps[steps != 0]
    if not len(moves):
        return "eeg" if an_input else "other"
    if len(moves) > 30 and np.mean(moves > 0) > 0.97:
        return "counter" if round(float(np.median(moves)), 1) in (1, 2) else "other"
    if len(moves) > len(steps) / 3:
        return "eeg"
    levels = np.unique(values)
    codes = len(levels) <= 64 and abs(levels[0]) < 0.1 and levels[-1] < _MAX_CODE
    if codes and (len(moves) > 2 or not an_input):
        return "marker"
    return "eeg" if an_input or len(levels) > 64 else "other"
