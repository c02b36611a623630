"""What the pins do, measured in the simulated chip's own cycles."""

import shutil
import struct
import subprocess
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.config.paths import shipped
from bci_robot.display.leds import frames
from bci_robot.display.leds.frames import TICK_S, Command, Light, State, Status, encode_command
from bci_robot.sim.leds.chip import CLOCK_HZ, LED_PINS, SYNC_PIN, Chip
from tests.display.leds.bench import (
    dark_since_s,
    fill_the_line,
    grid_fit,
    require_simulator,
    rises_s,
)
from tests.support import require

pytestmark = pytest.mark.firmware

FREQUENCIES_HZ = (1.0, 7.51, 13.33, 29.99, 47.11, 60.0)
LIGHTS = [Light(frequency_hz, brightness_percent=30) for frequency_hz in FREQUENCIES_HZ]
PERCENTS = (30, 100, 1, 2, 3, 4)


def check_timing_under_traffic(bench):
    fill_the_line(bench.board)
    lights = [
        Light(hz, 0, 50, percent) for hz, percent in zip(FREQUENCIES_HZ, PERCENTS, strict=True)
    ]
    bench.driver.flicker(lights, 8, bench.now_s)
    bench.run(8.1)
    assert bench.driver.rejected_by_board > 1500
    for pin, wanted_hz in zip(LED_PINS, FREQUENCIES_HZ, strict=True):
        for lit in (True, False):
            edges_s = bench.board.times_s(pin, lit)[:-1]  # the time limit cuts the last cycle
            frequency_hz, jitter_s = grid_fit(edges_s)
            assert len(edges_s) >= 8 * wanted_hz - 2
            assert abs(frequency_hz - wanted_hz) <= 0.01
            assert jitter_s <= 0.25e-3


def test_six_leds_keep_their_frequency_and_edges_under_serial_traffic(bench):
    check_timing_under_traffic(bench)


def test_the_arduino_ide_builds_the_sketch_and_its_build_keeps_time(make_bench, tmp_path):
    hardware = Path("/usr/share/arduino/hardware")
    require(shutil.which("arduino-builder") and hardware.is_dir(), "arduino-builder and its core")
    sketch = shipped("hardware", "led_board", "led_board.ino")
    options = [
        "-hardware",
        hardware,
        "-hardware",
        "/usr/share/arduino-builder",
        "-tools",
        "/usr/bin",
    ]
    # Debian's avr-gcc lacks a constant that the core's own String class needs.
    options += ["-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__"]
    command = ["arduino-builder", *options, "-fqbn", "arduino:avr:uno", "-build-path", tmp_path]
    built = subprocess.run([*command, sketch], capture_output=True, text=True, timeout=150)
    assert built.returncode == 0, built.stdout + built.stderr
    check_timing_under_traffic(make_bench(elf=tmp_path / "led_board.ino.elf").connect())


def test_each_led_has_its_own_phase_duty_and_brightness_from_a_common_start(bench):
    rows = [(0, 50, 100), (90, 10, 5), (180, 25, 30), (270, 60, 50), (359, 90, 75), (0, 1, 99)]
    bench.driver.flicker([Light(10, *row) for row in rows], 1, bench.now_s)
    bench.run(1.1)
    (start_s,) = bench.board.times_s(SYNC_PIN, True)
    for pin, (phase_deg, duty, brightness) in zip(LED_PINS, rows, strict=True):
        rise, fall = [edge for edge in bench.board.edges if edge.pin == pin][2:4]
        cycles = (rise.cycle / CLOCK_HZ - start_s) * 10 + phase_deg / 360
        lit_cycles = fall.cycle - rise.cycle
        assert cycles == pytest.approx(round(cycles), abs=20 * TICK_S)
        assert lit_cycles / CLOCK_HZ == pytest.approx(duty / 1000, abs=1.5 * TICK_S)
        assert 100 * fall.high_cycles / lit_cycles == pytest.approx(brightness, abs=1)


def test_leds_start_together_with_the_sync_pulse(bench):
    bench.driver.flicker(LIGHTS, 0.5, bench.now_s)
    bench.run(0.6)
    firsts_s = [bench.board.times_s(pin, True)[0] for pin in (*LED_PINS, SYNC_PIN)]
    assert np.ptp(firsts_s[:-1]) < 5e-6
    assert np.ptp(firsts_s) < TICK_S
    assert bench.board.times_s(SYNC_PIN, False) - firsts_s[-1] == pytest.approx([0.02], abs=3e-4)


def test_a_flash_lights_only_its_leds_once_for_its_length(bench):
    bench.driver.flash([1, 4], 0.1, 30, bench.now_s)
    bench.run(0.4)
    assert {edge.pin for edge in bench.board.edges} == {LED_PINS[1], LED_PINS[4], SYNC_PIN}
    assert dark_since_s(bench.board) - rises_s(bench.board) == pytest.approx([0.1] * 2, abs=3e-4)


def test_the_board_starts_dark_and_a_handshake_lights_nothing(bench):
    assert not bench.board.edges


def test_the_time_limit_ends_flicker_although_the_host_is_alive(bench):
    bench.driver.flicker(LIGHTS, 1.25, bench.now_s)
    bench.run(2)
    assert dark_since_s(bench.board) - rises_s(bench.board)[0] == pytest.approx(1.25, abs=1e-3)


@pytest.mark.parametrize("noise", [b"", b"\0\x05junk\0"], ids=["silence", "noise"])
def test_leds_are_dark_within_a_second_of_the_hosts_death(bench, noise):
    bench.driver.flicker(LIGHTS, 60, bench.now_s)
    bench.run(1.5)
    died_s = bench.now_s
    bench.board.to_board = lambda data: data + noise
    bench.run(2, host=False)
    assert 0 < dark_since_s(bench.board) - died_s <= 1


class Wire:
    """The chip with no driver, for saying things that a driver would not."""

    def __init__(self):
        require_simulator()
        self.chip, self.cycle, self.edges = Chip(), 0, []
        self.close = self.chip.close
        self.send(b"")

    def send(self, data):
        self.chip.receive(data)
        self.cycle += 1500 * len(data) + CLOCK_HZ // 100
        sent, edges = self.chip.run(self.cycle)
        self.edges += edges
        return [frames.decode_reply(body) for body in frames.FrameParser().feed(sent)]


@pytest.fixture
def wire():
    with closing(Wire()) as made:
        assert made.send(encode_command(0, Command.HELLO))[0].status == Status.OK
        yield made


FLICKER = encode_command(1, Command.FLICKER, frames.flicker_payload(LIGHTS, 5))
FLASH = encode_command(2, Command.FLASH, frames.flash_payload(range(6), 0.005, 100, True))


def test_nothing_lights_before_a_hello():
    with closing(Wire()) as wire:
        assert wire.send(FLICKER)[0].status == Status.NO_HELLO
        assert not wire.edges


def test_a_repeated_command_is_acknowledged_but_not_carried_out_again(wire):
    (first,), (again,) = wire.send(FLASH), wire.send(FLASH)
    assert (again.status, again.onset_ticks) == (Status.OK, first.onset_ticks)
    assert sum(edge.lit for edge in wire.edges if edge.pin == LED_PINS[0]) == 1


def one_light(duration_ms=1000, millihertz=10_000, phase_deg=0, duty=50, brightness=50):
    fields = struct.pack("<HHHBB", duration_ms, millihertz, phase_deg, duty, brightness)
    return fields + bytes(30)


@pytest.mark.parametrize(
    ("command", "payload"),
    [
        (Command.FLICKER, one_light(duration_ms=0)),
        (Command.FLICKER, one_light(duration_ms=60_001)),
        (Command.FLICKER, one_light(millihertz=900)),
        (Command.FLICKER, one_light(millihertz=64_000)),
        (Command.FLICKER, one_light(phase_deg=360)),
        (Command.FLICKER, one_light(duty=100)),
        (Command.FLICKER, one_light(brightness=101)),
        (Command.FLICKER, one_light()[:-1]),
        (Command.FLASH, struct.pack("<HBBB", 100, 0b1000001, 50, 1)),
        (Command.FLASH, struct.pack("<HBBB", 100, 1, 101, 1)),
        (99, b""),
    ],
)
def test_a_command_out_of_range_is_refused(wire, command, payload):
    assert wire.send(encode_command(1, command, payload))[0].status == Status.BAD_COMMAND
    assert not wire.edges
    assert wire.send(encode_command(2, Command.FLICKER, one_light()))[0].state == State.SHOWING


def test_another_protocol_version_is_refused(wire):
    frame = frames.encode_frame(bytes((3, 1, Command.FLICKER)) + one_light())
    assert wire.send(frame)[0].status == Status.WRONG_VERSION
    assert not wire.edges


@pytest.mark.parametrize("frame", [FLICKER, FLASH], ids=["flicker", "flash"])
def test_no_flipped_bit_or_cut_frame_lights_an_led(wire, frame):
    for at in range(1, len(frame) - 1):
        assert not wire.send(frame[:at] + b"\0")
        for bit in range(8):
            assert not wire.send(frame[:at] + bytes([frame[at] ^ 1 << bit]) + frame[at + 1 :])
    assert not wire.edges
    assert wire.send(frame) and wire.edges


@given(
    frame=st.sampled_from([FLICKER, FLASH]),
    edits=st.lists(st.tuples(st.integers(1, 50), st.integers(0, 3), st.binary(max_size=4))),
    noise=st.binary(max_size=200),
)
def test_no_corrupt_frame_or_noise_lights_an_led(wire, frame, edits, noise):
    corrupt = bytearray(frame)
    for at, n_lost, inserted in edits:
        corrupt[at : at + n_lost] = inserted
    stream = noise + corrupt + b"\0"
    if frame not in stream:
        assert not wire.send(stream)
    assert not wire.edges
    assert wire.send(encode_command(3, Command.PING))[0].status == Status.OK
