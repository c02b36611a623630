"""What MNE does not tell of an EDF or BDF file: its units, its length, and an EDF+D's gaps."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bci_robot.recordings.recording import Event

SIGNATURES = {b"0       ": ".edf", b"\xffBIOSEMI": ".bdf"}
_NUMBER = rb"\d{1,12}(?:\.\d{0,20})?"
_ANNOTATION = re.compile(rb"([+-]%b)(?:\x15(%b))?\x14([^\x00]*)" % (_NUMBER, _NUMBER))


@dataclass(frozen=True)
class EdfHeader:
    labels: list[str]
    units: list[str]
    samples_per_record: list[int]
    sample_bytes: int
    n_records: int
    """As declared; -1 means that the writer did not know."""
    discontinuous: bool

    @classmethod
    def read(cls, path: Path) -> "EdfHeader":
        with path.open("rb") as file:
            fixed = file.read(256).decode("latin-1").replace("\0", " ")
            count = max(int(fixed[252:256]), 0)
            signals = file.read(256 * count).decode("latin-1").replace("\0", " ")

        def fields(before: int, width: int) -> list[str]:
            starts = range(before * count, (before + width) * count, width)
            return [signals[start : start + width].strip() for start in starts]

        return cls(
            fields(0, 16),
            fields(96, 8),
            list(map(int, fields(216, 8))),
            3 if fixed.startswith("\xff") else 2,
            int(fixed[236:244]),
            fixed[193:197] == "DF+D",
        )

    @property
    def signals(self) -> list[int]:
        """Those that hold samples, and not annotations."""
        return [i for i, name in enumerate(self.labels) if not name.endswith("DF Annotations")]

    def records_in(self, path: Path) -> int:
        size = path.stat().st_size - 256 * (len(self.labels) + 1)
        return size // (self.sample_bytes * sum(self.samples_per_record))


def records_and_events(path: Path, header: EdfHeader) -> tuple[np.ndarray, list[Event]]:
    """When each record of an EDF+ file begins, and the annotations, on the same clock."""
    edges = header.sample_bytes * np.cumsum([0, *header.samples_per_record])
    shape = (header.records_in(path), int(edges[-1]))
    records = np.memmap(path, np.uint8, "r", 256 * (len(header.labels) + 1), shape)
    annotated = sorted(set(range(len(header.labels))) - set(header.signals))
    starts_s, events = [], []
    for record in records:
        text = b"\0".join(record[edges[i] : edges[i + 1]].tobytes() for i in annotated)
        if not (found := _ANNOTATION.findall(text)):
            raise ValueError("a record does not tell its time")
        starts_s.append(float(found[0][0]))
        events += [
            Event(float(onset), float(duration or 0), decoded(name.decode("latin-1")))
            for onset, duration, names in found
            for name in names.split(b"\x14")
            if name
        ]
    return np.array(starts_s), events


def decoded(name: str) -> str:
    """A name that was read as Latin-1. EDF+ asks for UTF-8, but not every program obeys."""
    try:
        return name.encode("latin-1").decode()
    except UnicodeError:
        return name
