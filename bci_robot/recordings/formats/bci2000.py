"""BCI2000 data files, with the P300 speller's states as trials and flashes."""

import re
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from bci_robot.eeg.channel_kinds import ChannelLabel
from bci_robot.eeg.channels import microvolts_per, unique_names
from bci_robot.eeg.limits import MAX_ITEMS, check_shape
from bci_robot.messages.stimulus import Flash
from bci_robot.recordings.contents import CUT_SHORT, FileContents
from bci_robot.recordings.recording import UNKNOWN, Event, Trial
from bci_robot.runtime.errors import BciRobotError

SIGNATURES = (b"BCI2000V=", b"HeaderLen=")
MAX_HEADER_BYTES = 16 << 20
_TYPES = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}
_QUANTITY = re.compile(
    r"([-+]?(?:[0-9]{1,30}\.?|\.[0-9])[0-9]{0,30}(?:[eE][-+]?[0-9]{1,3})?)([A-Za-z]*)"
)


class _Header:
    def __init__(self, path: Path) -> None:
        self._path = path
        with path.open("rb") as file:
            first = dict(re.findall(r"(\w+)=\s*(\w+)", file.readline(300).decode("latin-1")))
            self.size = self._count(first, "HeaderLen", MAX_HEADER_BYTES)
            file.seek(0)
            lines = file.read(self.size).decode("latin-1").splitlines()
        self.n_channels = self._count(first, "SourceCh", 1 << 16)
        self.n_state_bytes = self._count(first, "StatevectorLen", 1 << 16)
        self.sample_type = _TYPES.get(first.get("DataFormat", "int16"), "")
        if not self.sample_type:
            raise self.damaged("DataFormat")
        self.states: dict[str, tuple[int, int]] = {}
        """The first bit and the number of bits of each."""
        self.parameters: dict[str, list[str]] = {}
        self.lists: set[str] = set()
        for line in lines[1:]:
            words = line.partition(" //")[0].split()
            if len(words) > 3 and words[2].endswith("="):
                self.parameters[words[2][:-1]] = words[3:]
                if words[1].endswith("list"):
                    self.lists.add(words[2][:-1])
            elif len(words) == 5 and all(re.fullmatch("[0-9]{1,10}", w) for w in words[1:]):
                self.states[words[0]] = (8 * int(words[3]) + int(words[4]), int(words[1]))

    def damaged(self, what: str) -> BciRobotError:
        return BciRobotError(
            f"{self._path} is a BCI2000 file whose {what} is missing or damaged. Copy it again."
        )

    def words(self, name: str) -> list[str]:
        """A list parameter's entries. Its length comes first, as a number or as labels."""
        words = self.parameters.get(name, ["0"])
        if words[0] in ("{", "[") and (closing := {"{": "}", "[": "]"}[words[0]]) in words:
            end = words.index(closing)
            return words[end + 1 : 2 * end]
        return words[1 : 1 + int(words[0])] if re.fullmatch("[0-9]{1,6}", words[0]) else []

    def per_channel(self, name: str) -> np.ndarray:
        words = self.words(name)[: self.n_channels]
        if len(words) < self.n_channels:
            raise self.damaged(name)
        return np.array([[self.number(word, name)] for word in words])

    def number(self, word: str, name: str) -> float:
        """Voltages in µV, rates in Hz."""
        found = _QUANTITY.fullmatch(word)
        if not found:
            raise self.damaged(name)
        return float(found[1]) * (1e3 if found[2] == "kHz" else microvolts_per(found[2]))

    def _count(self, first_line: dict[str, str], name: str, most: int) -> int:
        text = first_line.get(name) or first_line.get(name.replace("vector", "Vector"), "")
        if not re.fullmatch("[0-9]{1,10}", text) or not 0 < int(text) <= most:
            raise self.damaged(name)
        return int(text)


def read_bci2000(path: Path) -> FileContents:
    header = _Header(path)
    rate_hz = header.number(header.parameters.get("SamplingRate", [""])[0], "SamplingRate")
    row = np.dtype(
        [
            ("eeg", header.sample_type, (header.n_channels,)),
            ("states", "u1", (header.n_state_bytes,)),
        ]
    )
    n_samples, spare = divmod(path.stat().st_size - header.size, row.itemsize)
    check_shape(path, header.n_channels, rate_hz, n_samples)
    rows = np.fromfile(path, row, n_samples, offset=header.size)
    data_uv = rows["eeg"].T.astype(float, order="C")
    data_uv -= header.per_channel("SourceChOffset")
    data_uv *= header.per_channel("SourceChGain")
    names = [unquote(word).strip("%") for word in header.words("ChannelNames")]
    names = (names + [""] * header.n_channels)[: header.n_channels]

    def state(name: str) -> np.ndarray:
        values = np.zeros(n_samples, np.int64)
        first, n_bits = header.states.get(name, (0, 0))
        if n_bits > 32 or first + n_bits > 8 * header.n_state_bytes:
            raise header.damaged(f"state {name}")
        for place, byte in enumerate(range(first // 8, (first + n_bits + 7) // 8)):
            values |= rows["states"][:, byte].astype(np.int64) << (8 * place)
        return (values >> (first % 8)) & ((1 << n_bits) - 1)

    codes = state("StimulusCode")
    begins = np.diff(state("StimulusBegin"), prepend=0) > 0
    starts = np.flatnonzero(((np.diff(codes, prepend=0) != 0) | begins) & (codes != 0))
    groups = _speller_groups(header)
    trials: list[Trial] = []
    flashes: list[Flash] = []
    events = []
    if groups and len(starts) and codes.max() <= len(groups):
        flashes = [Flash(float(at / rate_hz), groups[codes[at] - 1]) for at in starts]
        trials = _trials(flashes, state("StimulusType")[starts], state("PhaseInSequence"), starts)
    else:
        events = [Event(float(at / rate_hz), 0.0, str(codes[at])) for at in starts]
        targets = state("TargetCode")
        for at in np.flatnonzero((np.diff(targets, prepend=0) != 0) & (targets != 0)):
            events.append(Event(float(at / rate_hz), 0.0, f"TargetCode {targets[at]}"))
    labels = list(map(ChannelLabel, unique_names(names)))
    notes = [CUT_SHORT] * bool(spare)
    return FileContents(
        labels, data_uv, rate_hz, events, notes=notes, trials=trials, flashes=flashes
    )


def _speller_groups(header: _Header) -> list[tuple[int, ...]]:
    """The items that each code lights: the rows, then the columns. Items run row by row."""
    sizes = []
    for name in ("NumMatrixRows", "NumMatrixColumns"):
        words = header.parameters.get(name, [""])
        # Lists hold one size for each menu; older files have a plain number.
        size = (header.words(name) or [""])[0] if name in header.lists else words[0]
        if not re.fullmatch("[1-9][0-9]{0,3}", size):
            return []
        sizes.append(int(size))
    if sizes[0] * sizes[1] > MAX_ITEMS:
        return []
    grid = np.arange(sizes[0] * sizes[1]).reshape(sizes)
    return [tuple(line.tolist()) for line in (*grid, *grid.T)]


def _trials(
    flashes: list[Flash], hits: np.ndarray, phases: np.ndarray, starts: np.ndarray
) -> list[Trial]:
    """One for each symbol. Its target is the item common to the flashes marked as hits."""
    gaps_s = np.diff([flash.onset_s for flash in flashes])
    period_s = float(np.median(gaps_s)) if len(gaps_s) else 0.2
    if phases.any():
        sequence = np.cumsum(np.diff(phases, prepend=0) != 0)[starts]
        breaks = np.diff(sequence) > 0
    else:
        breaks = gaps_s > 3 * period_s
    trials = []
    for first, end in pairwise([0, *(np.flatnonzero(breaks) + 1), len(flashes)]):
        lit = [set(flashes[index].items) for index in range(first, end) if hits[index]]
        common = set.intersection(*lit) if lit else set()
        target = str(common.pop()) if len(common) == 1 else UNKNOWN
        onset_s = flashes[first].onset_s
        trials.append(Trial(onset_s, flashes[end - 1].onset_s + period_s - onset_s, target))
    return trials
