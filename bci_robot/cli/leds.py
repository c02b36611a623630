"""`bci-robot leds`: list, test and drive LED boards."""

from __future__ import annotations

import argparse
import time
from functools import partial
from typing import TYPE_CHECKING

from bci_robot.runtime.errors import BciRobotError, require_range

if TYPE_CHECKING:
    from bci_robot.display.leds.script import ScriptStep

_FLASH_S, _FLASH_PERIOD_S = 0.1, 0.5
_LAST_EDGE_S = 0.05


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION")
    actions.add_parser("list", help="list USB serial ports, without opening any (the default)")
    actions.add_parser("firmware", help="print the folder that holds the sketch and its Makefile")
    test = actions.add_parser("test", help="check the link and the clock, and light each LED")
    flicker = actions.add_parser("flicker", help="flicker LED 1, 2, ... at these frequencies")
    flicker.add_argument("frequencies", metavar="HZ", type=float, nargs="+", help="1 to 60")
    flicker.add_argument("--seconds", type=float, default=5.0, help="up to 60 (default: 5)")
    flicker.add_argument(
        "--phase", type=float, nargs="+", default=[0.0], metavar="DEGREES", help="(default: 0)"
    )
    flicker.add_argument(
        "--duty", type=int, nargs="+", default=[50], metavar="PERCENT", help="(default: 50)"
    )
    flash = actions.add_parser("flash", help="flash these LEDs for 0.1 s, twice a second")
    flash.add_argument("leds", metavar="LED", type=int, nargs="+", help="1 to 6")
    flash.add_argument("--times", type=int, default=10, help="up to 120 (default: 10)")
    for action in (test, flicker, flash):
        action.add_argument(
            "--port", default="auto", help="a serial port, auto (the default) or simulated"
        )
        action.add_argument(
            "--brightness",
            type=int,
            nargs="+" if action is flicker else 1,
            default=[30],
            metavar="PERCENT",
            help="(default: 30)",
        )
        action.add_argument(
            "--accept-flicker-risk", action="store_true", help="acknowledge the seizure warning"
        )


def run(args: argparse.Namespace) -> int:
    if args.action in (None, "list"):
        return _list()
    if args.action == "firmware":
        from bci_robot.config.paths import shipped

        print(shipped("hardware"))
        return 0
    for percent in args.brightness:
        require_range("--brightness", percent, 0, 100)
    steps = {"test": _test, "flicker": _flicker, "flash": _flash}[args.action](args)
    return _simulate(steps) if args.port == "simulated" else _drive(steps, args)


def _list() -> int:
    from bci_robot.display.leds.ports import find_port, usb_ports

    ports = usb_ports()
    for port in ports:
        kind = "Arduino Uno" if port.uno else "perhaps a Nano" if port.adapter else "something else"
        print(f"{port.path}\t{kind}\t{port.description}")
    try:
        print(f"'auto' would use {find_port(ports)}.")
    except BciRobotError as error:
        print(error)
    return 0


def _test(args: argparse.Namespace) -> list[ScriptStep]:
    from bci_robot.display.leds.frames import N_LEDS

    return [
        _flash_step(f"LED {led + 1} alone should be lit.", [led], 0.8, 1.2, args.brightness[0])
        for led in range(N_LEDS)
    ]


def _flash(args: argparse.Namespace) -> list[ScriptStep]:
    from bci_robot.display.leds.frames import N_LEDS

    require_range("--times", args.times, 1, 120)
    for led in args.leds:
        require_range("An LED", led, 1, N_LEDS)
    leds = [led - 1 for led in args.leds]
    return [
        _flash_step(f"Flash {i + 1}.", leds, _FLASH_S, _FLASH_PERIOD_S, args.brightness[0])
        for i in range(args.times)
    ]


def _flash_step(
    words: str, leds: list[int], lit_s: float, step_s: float, percent: int
) -> ScriptStep:
    from bci_robot.display.leds.script import ScriptStep

    return ScriptStep(words, step_s, lambda board, now_s: board.flash(leds, lit_s, percent, now_s))


def _flicker(args: argparse.Namespace) -> list[ScriptStep]:
    from bci_robot.display.leds.frames import MAX_SHOW_S, N_LEDS, Light
    from bci_robot.display.leds.script import ScriptStep

    n_leds = len(args.frequencies)
    require_range("The number of frequencies", n_leds, 1, N_LEDS)
    require_range("--seconds", args.seconds, 0.01, MAX_SHOW_S)
    columns = [args.frequencies]
    for name in ("phase", "duty", "brightness"):
        values = getattr(args, name)
        if len(values) not in (1, n_leds):
            raise BciRobotError(
                f"--{name} has {len(values)} values. Give one, or one for each LED."
            )
        columns.append(values * (n_leds // len(values)))
    lights = [Light(*row) for row in zip(*columns, strict=True)]
    words = ", ".join(f"LED {i} at {hz:g} Hz" for i, hz in enumerate(args.frequencies, 1))
    return [
        ScriptStep(
            f"{words}, for {args.seconds:g} s.",
            args.seconds + _LAST_EDGE_S,
            lambda board, now_s: board.flicker(lights, args.seconds, now_s),
        )
    ]


def _drive(steps: list[ScriptStep], args: argparse.Namespace) -> int:
    from bci_robot.display.leds.driver import LedBoard
    from bci_robot.display.leds.script import Script
    from bci_robot.display.leds.terminal import StopKey, acknowledge_warning
    from bci_robot.runtime.loop import Loop

    acknowledge_warning(args.accept_flicker_risk)
    board, key = LedBoard(args.port), StopKey()
    with Loop([key, Script(board, steps, partial(print, flush=True))], time.perf_counter) as loop:
        loop.run()
    ending = "Stopped by a key" if key.finished else "Done"
    print(f"{ending}. The board has rejected {board.rejected_by_board} damaged frames.")
    return 0


def _simulate(steps: list[ScriptStep]) -> int:
    from bci_robot.display.leds.driver import LedBoard
    from bci_robot.display.leds.script import Script
    from bci_robot.runtime.loop import Loop
    from bci_robot.sim.leds.board import SimulatedBoard

    board = SimulatedBoard()
    with Loop([Script(LedBoard(board.port), steps, print), board]) as loop:
        loop.run()
    for led, pin in enumerate(board.wiring, 1):
        print(f"LED {led} (D{pin}) lit up {len(board.times_s(pin, lit=True))} times.")
    return 0
