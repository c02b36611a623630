"""Both frame parsers: the driver's, and the firmware's compiled for this machine."""

import ctypes
import shutil
import subprocess
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.config.paths import shipped
from bci_robot.display.leds import frames
from bci_robot.display.leds.frames import Command, FrameParser, encode_frame
from tests.support import require

bodies = st.binary(min_size=1, max_size=48) | st.integers(1, 48).map(bytes)
noise = st.binary(max_size=80) | st.integers(50, 600).map(lambda n: b"\1" * n)


@pytest.fixture(scope="module")
def frame_c(tmp_path_factory):
    require(shutil.which("cc"), "a C compiler")
    library = tmp_path_factory.mktemp("frame") / "frame.so"
    source = shipped("hardware", "led_board", "frame.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)
    loaded = ctypes.CDLL(str(library))
    loaded.frame_parse.restype = loaded.frame_encode.restype = ctypes.c_uint8
    return loaded


class FirmwareParser:
    def __init__(self, library):
        self._parse = library.frame_parse
        self._memory = ctypes.create_string_buffer(512)

    def feed(self, data):
        lengths = (self._parse(self._memory, byte) for byte in data)
        found = [self._memory.raw[:length] for length in lengths if length]
        assert not any(self._memory.raw[60:]), "wrote outside its struct"
        return found


@pytest.fixture(params=["driver", "firmware"])
def new_parser(request):
    if request.param == "driver":
        return FrameParser
    library = request.getfixturevalue("frame_c")
    return lambda: FirmwareParser(library)


@given(pairs=st.lists(st.tuples(noise, bodies), max_size=6), cuts=st.lists(st.integers(0, 600)))
def test_every_frame_is_found_in_noise_however_the_stream_is_split(new_parser, pairs, cuts):
    stream = b"".join(junk + encode_frame(body) for junk, body in pairs)
    parser = new_parser()
    pieces = [stream[a:b] for a, b in pairwise([0, *sorted(cuts), None])]
    assert [body for piece in pieces for body in parser.feed(piece)] == [b for _, b in pairs]


@given(body=bodies, at=st.integers(0, 60), change=st.integers(1, 255))
def test_a_changed_or_missing_byte_rejects_the_frame(new_parser, body, at, change):
    frame = encode_frame(body)
    at = 1 + at % (len(frame) - 2)
    assert not new_parser().feed(frame[:at] + bytes([frame[at] ^ change]) + frame[at + 1 :])
    assert not new_parser().feed(frame[:at] + frame[at + 1 :])


def test_a_frame_that_is_too_long_is_rejected(new_parser):
    assert not new_parser().feed(encode_frame(b"\1" * 49))


@given(body=bodies)
def test_both_sides_encode_alike(frame_c, body):
    wire = ctypes.create_string_buffer(55)
    length = frame_c.frame_encode(body, len(body), wire)
    assert wire.raw[:length] == encode_frame(body)


def test_version_one_on_the_wire_never_changes():
    assert frames.encode_command(1, Command.HELLO).hex(" ") == "00 08 01 01 01 f2 b2 9f 90 00"


@given(body=st.binary(max_size=48))
def test_any_body_is_a_reply_or_nothing(body):
    reply = frames.decode_reply(body)
    assert reply is None or (reply.version, reply.sequence) == tuple(body[:2])
