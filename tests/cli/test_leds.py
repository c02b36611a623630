"""`bci-robot leds`, as a user runs it."""

import os
import subprocess
import sys
import termios
import time
from pathlib import Path

import pytest

from bci_robot.cli import main
from bci_robot.sim.leds.board import SimulatedBoard
from tests.display.leds.bench import dark_since_s, require_simulator, rises_s


def test_no_port_is_opened_until_the_warning_is_acknowledged(capsys, tmp_path):
    assert main(["leds", "flicker", "12", "--port", str(tmp_path / "port")]) == 1
    errors = capsys.readouterr().err
    assert "provoke seizures" in errors and "--accept-flicker-risk" in errors
    assert "Cannot open" not in errors


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("flicker 61", "frequency"),
        ("flicker nan", "frequency"),
        ("flicker 8 9 10 11 12 13 14", "number of frequencies"),
        ("flicker 8 --seconds 61", "--seconds"),
        ("flicker 8 9 10 --duty 20 30", "--duty"),
        ("flash 7", "LED"),
        ("test --brightness 101", "--brightness"),
        ("test", "no such file"),
    ],
)
def test_a_mistake_ends_in_one_line_that_names_it(capsys, tmp_path, words, cause):
    options = ["--accept-flicker-risk", "--port", str(tmp_path / "port")]
    assert main(["leds", *words.split(), *options]) == 1
    assert cause in capsys.readouterr().err.splitlines()[-1]


def test_firmware_names_the_folder_with_the_sketch(capsys):
    assert main(["leds", "firmware"]) == 0
    assert (Path(capsys.readouterr().out.strip()) / "led_board" / "led_board.ino").is_file()


@pytest.mark.firmware
@pytest.mark.parametrize(
    ("words", "counts"),
    [
        ("test", [1] * 6),
        ("flicker 7.2 12.2 --seconds 2", [15, 25, 0, 0, 0, 0]),
        ("flash 2 6 --times 3", [0, 3, 0, 0, 0, 3]),
    ],
)
def test_each_action_lights_what_it_says(capsys, words, counts):
    require_simulator()
    assert main(["leds", *words.split(), "--port", "simulated"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [int(line.split()[-2]) for line in lines[-6:]] == counts


@pytest.mark.firmware
def test_in_a_terminal_yes_starts_the_flicker_and_any_key_ends_it():
    require_simulator()
    board = SimulatedBoard(boot_s=0.1)
    board.start(time.perf_counter())
    keyboard, terminal = os.openpty()
    modes = termios.tcgetattr(terminal)
    command = [sys.executable, "-m", "bci_robot", "leds", "flicker", "12", "--seconds", "60"]

    def serve(until):
        deadline_s = time.perf_counter() + 50
        while not until() and time.perf_counter() < deadline_s:
            time.sleep(0.001)
            board.tick(time.perf_counter())

    with subprocess.Popen(
        [*command, "--port", board.port], stdin=terminal, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            os.write(keyboard, b"yes\n")
            serve(until=lambda: board.edges or process.poll() is not None)
            os.write(keyboard, b" ")
            serve(until=lambda: process.poll() is not None)
            for delay_s in (0, 0.1):
                board.tick(time.perf_counter() + delay_s)
        finally:
            process.kill()
            board.close(0)
        assert "Stopped by a key" in process.stdout.read()
    assert process.returncode == 0
    assert dark_since_s(board) < rises_s(board)[0] + 50
    assert termios.tcgetattr(terminal) == modes
    os.close(keyboard), os.close(terminal)
