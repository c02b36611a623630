"""Codes on the real firmware, read back from its pins."""

import shutil
import struct
import subprocess
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from bci_robot.config.paths import shipped
from bci_robot.config.settings import Settings
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.display.leds.driver import LedBoard
from bci_robot.display.leds.frames import Command, Light, Status, encode_command
from bci_robot.messages.stimulus import FlickerConsent, Onset
from bci_robot.runtime.loop import Loop
from bci_robot.stack.leds import build
from tests.display.leds.bench import dark_since_s, require_simulator, rises_s
from tests.display.leds.test_firmware import Wire
from tests.display.leds.test_presenter import Heart
from tests.support import Tap

pytestmark = pytest.mark.firmware

SETTINGS = Settings(paradigm="cvep", leds={"port": "simulated"}, stimulus={"codes_on": "leds"})
TRIAL = paradigm_named("cvep").cued_trial(SETTINGS)


def assert_played(board, onset_s, n_steps):
    steps = np.arange(n_steps)
    for led, code in enumerate(TRIAL.codes):
        wanted = [code.bits[step % len(code.bits)] == "1" for step in steps]
        for within_s in (0.001, 1 / 60 - 0.001):
            assert board.lit(led, onset_s + steps / 60 + within_s).tolist() == wanted


def test_a_cued_round_plays_each_code_on_its_led_for_its_length():
    require_simulator()
    presenter, board = build(SETTINGS)
    tap = Tap(Onset)
    with Loop([presenter, board, Heart(), tap]) as loop:
        loop.run(5)
        loop.publish(FlickerConsent(True), replace(TRIAL, id=1, cue="2", lead_s=0.5, max_s=2.5))
        loop.run(3.5)
        (onset,) = tap.of(Onset)
        assert len(TRIAL.codes) == 6
        assert_played(board, onset.time_s, 150)
        assert dark_since_s(board) - onset.time_s == pytest.approx(2.5, abs=0.04)


def test_codes_keep_time_on_a_fast_clock_and_a_lossy_line_and_end_with_the_host(make_bench):
    bench, random = make_bench(clock_error=0.01), np.random.default_rng(0)
    bench.driver = LedBoard(bench.board.port, codes=True)
    bench.connect()
    bench.board.to_board = lambda data: data * bool(random.random() < 0.7)
    bench.driver.load_codes(TRIAL.codes)
    bench.driver.play_codes(30, 30, bench.now_s)
    bench.run(3)
    (shown,) = bench.shown
    assert_played(bench.board, shown.onset_s, 130)
    bench.run(1, host=False)
    assert dark_since_s(bench.board) < bench.now_s - 0.4


def test_going_dark_drops_codes_that_have_yet_to_start(make_bench):
    bench = make_bench()
    bench.driver = LedBoard(bench.board.port, codes=True)
    bench.connect().driver.load_codes(TRIAL.codes)
    bench.driver.play_codes(30, 30, bench.now_s)
    bench.driver.dark(bench.now_s)
    bench.run(0.5)
    assert not rises_s(bench.board).size


def test_a_board_of_version_1_still_flickers_and_says_why_it_plays_no_codes(make_bench, tmp_path):
    hardware = shutil.copytree(shipped("hardware"), tmp_path / "hardware")
    source = hardware / "led_board" / "commands.c"
    source.write_text(source.read_text().replace("#define VERSION 2", "#define VERSION 1"))
    subprocess.run(["make", "BUILD=old", "old/led_board.elf"], cwd=hardware, check=True)
    bench = make_bench(elf=hardware / "old/led_board.elf").connect()
    bench.driver.flicker([Light(10)], 1, bench.now_s)
    bench.run(1.1)
    assert len(rises_s(bench.board)) == 10
    bench = make_bench(elf=hardware / "old/led_board.elf")
    bench.driver = LedBoard(bench.board.port, codes=True)
    bench.run(1)
    assert "protocol 1 and cannot play codes. Flash it" in bench.driver.problem


def test_codes_out_of_range_or_in_version_1_are_refused():
    require_simulator()

    def play(ms=100, millihertz=60_000, n_bits=8, mask=1, brightness=50):
        return Command.PLAY, struct.pack("<HHHBB", ms, millihertz, n_bits, mask, brightness)

    bad = [play(ms=0), play(ms=60_001), play(millihertz=64_000), play(n_bits=0), play(n_bits=257)]
    bad += [play(mask=64), play(brightness=101)]
    bad += [(Command.CODE, each) for each in (b"", b"\0", b"\6\1", bytes(34))]
    with closing(Wire()) as wire:

        def status(command, payload=b"", codes=True):
            return wire.send(encode_command(1, command, payload, codes))[0].status

        assert status(Command.HELLO) == status(Command.CODE, b"\0\xff") == Status.OK
        assert {status(*each) for each in bad} == {Status.BAD_COMMAND}
        assert status(*play(), codes=False) == Status.BAD_COMMAND
        assert not wire.edges
        assert status(*play()) == Status.OK and wire.edges
