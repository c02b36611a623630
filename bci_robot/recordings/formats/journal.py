"""Our own format: the live stack's messages, appended as they happen.

After the line `bci-robot recording 2` come frames: a kind (one letter), the payload's length and
its CRC-32 (both little-endian uint32), and the payload. A file cut anywhere is good up to there.
Version 1 is the same without codes.
"""

import json
import struct
import zlib
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from bci_robot.messages.decoding import Decision, Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import Flash, Frames, Onset, Round
from bci_robot.recordings.builder import RecordingBuilder
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError

SUFFIX = ".bcirec"
SIGNATURE = b"bci-robot recording "
FIRST_LINE = SIGNATURE + b"2\n"
_READABLE = (SIGNATURE + b"1\n", FIRST_LINE)
MAX_FRAME_BYTES = 1 << 28
_FRAME = struct.Struct("<cII")
_CHUNK = struct.Struct("<QI")
"""Samples lost before, and samples. Then float64 times, and float64 µV channel by channel."""
_KINDS = {
    b"S": StreamInfo,
    b"R": Round,
    b"O": Onset,
    b"F": Flash,
    b"Q": Question,
    b"D": Decision,
    b"V": Frames,
}
_LETTERS: dict[type, bytes] = {kind: letter for letter, kind in _KINDS.items()}


def encode(message: Any) -> bytes:
    if isinstance(message, Chunk):
        values = np.vstack([message.times_s, message.data_uv]).astype("<f8")
        letter = b"C"
        payload = _CHUNK.pack(message.lost_before, len(message.times_s)) + values.tobytes()
    else:
        letter = _LETTERS[type(message)]
        payload = json.dumps(asdict(message), separators=(",", ":"), default=_plain).encode()
    return _FRAME.pack(letter, len(payload), zlib.crc32(letter + payload)) + payload


def bytes_per_second(info: StreamInfo) -> float:
    return 8 * (len(info.channels) + 1) * info.rate_hz


def _plain(number: np.generic) -> Any:
    return number.item()


def read_journal(path: Path) -> Recording:
    builder = RecordingBuilder(path)
    with path.open("rb") as file:
        if (first_line := file.readline(64)) not in _READABLE:
            if first_line.endswith(b"\n") and first_line.removeprefix(SIGNATURE)[:-1].isdigit():
                raise BciRobotError(f"{path} is from a newer bci-robot. Update bci-robot.")
            raise BciRobotError(f"{path} is cut short or damaged at its start. Copy it again.")
        good_bytes = file.tell()
        for letter, payload in _frames(file):
            try:
                builder.add(_decode(letter, payload))
            except (ValueError, OverflowError, struct.error):
                break
            good_bytes = file.tell()
    recording = builder.recording()
    if unread := path.stat().st_size - good_bytes:
        return replace(recording, notes=(f"The last {unread} bytes are cut short or damaged.",))
    return recording


def _frames(file: BinaryIO) -> Iterator[tuple[bytes, bytes]]:
    while len(head := file.read(_FRAME.size)) == _FRAME.size:
        letter, length, checksum = _FRAME.unpack(head)
        if length > MAX_FRAME_BYTES or zlib.crc32(letter + (body := file.read(length))) != checksum:
            return
        yield letter, body


def _decode(letter: bytes, payload: bytes) -> object:
    if letter != b"C":
        # Kinds and fields that later versions add are passed over.
        return _parser(letter).validate_json(b"[%s]" % payload)[0] if letter in _KINDS else None
    lost_before, n_samples = _CHUNK.unpack_from(payload)
    values = np.frombuffer(payload, "<f8", offset=_CHUNK.size).reshape(-1, n_samples)
    if not (values.size and (abs(values[0]) < 1e12).all() and (np.diff(values[0]) > 0).all()):
        raise ValueError("sample times must increase")
    return Chunk(values[1:], values[0], lost_before)


@cache
def _parser(letter: bytes) -> TypeAdapter:
    kind: Any = _KINDS[letter]
    return TypeAdapter(tuple[kind], config=ConfigDict(allow_inf_nan=False))
