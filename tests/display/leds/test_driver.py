"""The driver against the real firmware, through everything a serial link does."""

import os
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from bci_robot.display.leds import frames, ports
from bci_robot.display.leds.clock import BoardClock
from bci_robot.display.leds.driver import LedBoard
from bci_robot.display.leds.frames import TICK_S, Light
from bci_robot.runtime.errors import BciRobotError
from bci_robot.sim.leds.chip import LED_PINS, SYNC_PIN
from tests.display.leds.bench import dark_since_s, grid_fit, rises_s

firmware = pytest.mark.firmware
LIGHTS = [Light(13.0)] * 6
UNO, CH340, FT232R, CYTON = (0x2341, 0x43), (0x1A86, 0x7523), (0x403, 0x6001), (0x403, 0x6015)


@firmware
def test_the_handshake_outlasts_a_reset_two_deaf_seconds_and_noise(make_bench):
    bench = make_bench(boot_s=2.0)
    heard = bytearray()
    bench.board.to_host = lambda data: heard.extend(data) or data
    bench.run(1.9)
    assert not heard and "Connecting" in bench.driver.problem
    bench.connect()
    assert not frames.FrameParser().feed(bytes(heard[:40]))
    assert bench.now_s < 5
    bench.driver.flash([0], 0.05, 30, bench.now_s, "first")
    bench.run(0.1)
    assert [shown.label for shown in bench.shown] == ["first"]


@firmware
def test_on_a_line_that_corrupts_and_cuts_frames_each_flash_is_shown_once(bench):
    chance = random.Random(1)

    def spoil(data):
        if not data or chance.random() > 0.15:
            return data
        at = chance.randrange(len(data))
        return data[:at] + chance.choice([b"", bytes([data[at] ^ 16]) + data[at + 1 :]])

    bench.board.to_board = bench.board.to_host = spoil
    for number in range(30):
        bench.driver.flash([2], 0.02, 30, bench.now_s, number)
        bench.run(0.4)
    assert bench.driver.rejected_by_board > 5
    assert [shown.label for shown in bench.shown] == list(range(30))
    assert [shown.onset_s for shown in bench.shown] == pytest.approx(rises_s(bench.board), abs=1e-3)


@firmware
def test_a_pulled_cable_darkens_the_leds_and_the_link_comes_back_dark(bench):
    bench.driver.flicker(LIGHTS, 60, bench.now_s)
    bench.run(0.5)
    pulled_s = bench.now_s
    bench.board.unplug()
    bench.run(0.02)
    assert "unplugged" in bench.driver.problem
    bench.run(2)
    bench.board.plug()
    bench.connect()
    assert 0 < dark_since_s(bench.board) - pulled_s <= 1
    bench.driver.flash([0], 0.05, 30, bench.now_s)
    bench.run(0.1)
    assert rises_s(bench.board, pulled_s + 1) == pytest.approx([bench.shown[-1].onset_s], abs=1e-3)


@firmware
def test_a_board_that_cannot_be_heard_is_made_dark_and_reported(bench):
    bench.driver.flicker(LIGHTS, 60, bench.now_s)
    bench.run(0.5)
    lost_s = bench.now_s
    bench.board.to_host = lambda data: b""
    bench.run(1.5)
    assert not bench.driver.ready
    assert dark_since_s(bench.board) - lost_s <= 1
    bench.board.to_host = bytes
    bench.connect()


@firmware
def test_a_reset_in_use_is_noticed_and_the_clock_fitted_again(bench):
    bench.board.reset()
    assert bench.run(0.5, until=lambda: not bench.driver.ready)
    assert bench.driver.interruptions == 1
    bench.connect()
    bench.driver.flash([0], 0.05, 30, bench.now_s)
    bench.run(0.1)
    assert rises_s(bench.board) == pytest.approx([bench.shown[0].onset_s], abs=1e-3)


@firmware
def test_a_stall_of_the_host_counts_only_if_it_cut_a_show_short(bench):
    bench.run(1, host=False)
    bench.run(0.2)
    assert bench.driver.ready and not bench.driver.interruptions
    bench.driver.flicker(LIGHTS, 60, bench.now_s)
    bench.run(1, host=False)
    bench.run(0.2)
    assert bench.driver.interruptions == 1


@firmware
@pytest.mark.parametrize(("error", "words"), [(0.2, "20.0% fast"), (-0.2, "20.0% slow")])
def test_a_clock_that_is_far_off_is_reported_and_lights_nothing(make_bench, error, words):
    bench = make_bench(clock_error=error)
    bench.run(4)
    assert words in bench.driver.problem
    with pytest.raises(BciRobotError, match="clock"):
        bench.driver.flicker(LIGHTS, 1, bench.now_s)


@firmware
@pytest.mark.parametrize("error", [0.005, -0.015])
def test_a_resonators_error_is_taken_out_of_frequencies_and_onsets(make_bench, error):
    bench = make_bench(clock_error=error).connect()
    bench.run(2)
    bench.driver.flicker([Light(60), Light(1)], 4, bench.now_s)
    bench.run(4.1)
    assert grid_fit(bench.board.times_s(LED_PINS[0], True))[0] == pytest.approx(60, abs=0.01)
    assert bench.board.times_s(SYNC_PIN, True) == pytest.approx([bench.shown[0].onset_s], abs=1e-3)


@firmware
def test_the_onset_is_the_boards_own_when_a_command_is_late(bench):
    bench.board.to_board = lambda data: b""
    asked_s = bench.now_s
    bench.driver.flash([0], 0.05, 30, asked_s)
    bench.run(0.15)
    bench.board.to_board = bytes
    bench.run(0.15)
    assert bench.shown[0].onset_s > asked_s + 0.15
    assert rises_s(bench.board) == pytest.approx([bench.shown[0].onset_s], abs=1e-3)


@firmware
def test_firmware_of_another_version_is_named(make_bench, monkeypatch):
    monkeypatch.setattr(frames, "VERSION", 3)
    bench = make_bench()
    bench.run(1)
    assert "speaks protocol 2" in bench.driver.problem


@firmware
def test_a_port_in_use_is_named(bench):
    second = LedBoard(bench.board.port)
    second.poll(0.0)
    assert "another program" in second.problem


@given(error=st.floats(-0.02, 0.02), first_ticks=st.sampled_from([0, 2**32 - 50_000]))
def test_the_clock_fit_ignores_delays_and_survives_the_counters_wrap(error, first_ticks):
    def ticks(time_s):
        return (first_ticks + int(time_s * (1 + error) / TICK_S)) % 2**32

    delays_s = np.random.default_rng(0).exponential(0.005, 300)
    delays_s[200:230] += 0.05
    clock = BoardClock()
    for sent_s, delay_s in zip(np.arange(300) / 10, delays_s, strict=True):
        clock.add(1000 + sent_s, ticks(sent_s + delay_s))
    assert clock.rate == pytest.approx(1 + error, abs=5e-5)
    assert clock.host_time(ticks(30)) == pytest.approx(1030, abs=1e-3)


def plug_in(monkeypatch, *devices):
    listed = []
    for path, (vendor, product), name in devices:
        listed.append(ListPortInfo(path, skip_link_detection=True))
        listed[-1].vid, listed[-1].pid, listed[-1].product = vendor, product, name
    monkeypatch.setattr(list_ports, "comports", lambda: listed)


def test_auto_takes_the_one_likely_port_and_never_guesses(monkeypatch):
    others = [("headset", CYTON, "FT231X"), ("base", FT232R, "A robot's base")]
    plug_in(monkeypatch, *others)
    with pytest.raises(BciRobotError, match="No Arduino"):
        ports.find_port(ports.usb_ports())
    plug_in(monkeypatch, *others, ("nano", FT232R, "FT232R USB UART"))
    assert ports.find_port(ports.usb_ports()) == "nano"
    plug_in(monkeypatch, ("a", CH340, None), ("b", CH340, None))
    with pytest.raises(BciRobotError, match="any of a, b"):
        ports.find_port(ports.usb_ports())
    plug_in(monkeypatch, ("a", CH340, None), ("uno", UNO, None))
    assert ports.find_port(ports.usb_ports()) == "uno"


def test_a_stranger_gets_a_few_hellos_and_is_then_left_alone(monkeypatch):
    stranger, far_end = os.openpty()
    os.set_blocking(stranger, False)
    plug_in(monkeypatch, (os.ttyname(far_end), CH340, None))
    driver = LedBoard("auto")
    for now_s in np.arange(0, 60, 0.05):
        driver.poll(now_s)
    written = frames.FrameParser().feed(os.read(stranger, 4096))
    os.close(stranger), os.close(far_end)
    assert "does not answer" in driver.problem
    assert {body[2] for body in written} == {frames.Command.HELLO}
    assert len(written) <= 11


def test_a_missing_port_or_a_plain_file_is_named_and_left_unchanged(tmp_path):
    (tmp_path / "notes").write_text("mine")
    for name, words in (("absent", "no such file"), ("notes", "not a serial port")):
        driver = LedBoard(str(tmp_path / name))
        driver.poll(0.0)
        assert words in driver.problem
    assert (tmp_path / "notes").read_text() == "mine"
