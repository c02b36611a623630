"""`bci-robot doctor`: checks the set-up, and names the fix for whatever is wrong."""

import argparse
import json
import os
import platform
import shutil
import sys
import time
import webbrowser
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING, Literal

from bci_robot.cli.skill_check import skill_verdicts
from bci_robot.cli.stack_options import BOARD_FLAGS, add_setting_flags, flag_changes, settings_from
from bci_robot.config.paths import data_folder
from bci_robot.config.private_files import check_writable
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import printable

if TYPE_CHECKING:
    from bci_robot.config.sections.eeg import EegSettings
    from bci_robot.config.settings import Settings
    from bci_robot.ros.wiring import Wiring

LISTEN_S = 3.0
GRAPH_S = 5.0
BURST_S = 0.1
USB_SERIAL = Path("/sys/bus/usb-serial/devices")
_LIBRARIES = ("numpy", "scipy", "sklearn", "mne", "aiohttp", "serial", "brainflow")
_LATENCY_FIX = {
    "darwin": "lower LatencyTimer in the FTDI driver's settings",
    "win32": "set Latency Timer to 1 in Device Manager, under the port's advanced settings",
}


@dataclass(frozen=True)
class Finding:
    check: str
    state: Literal["ok", "warn", "fail", "skip"]
    """With "warn" the stack runs, but with less."""
    detail: str


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_setting_flags(parser, (*BOARD_FLAGS, "--home"))
    parser.add_argument(
        "--robot",
        dest="set:robot.kind",
        choices=("mock", "gazebo", "nav2"),
        help="with nav2, also check the running robot",
    )
    parser.add_argument(
        "--namespace", dest="set:robot.namespace", metavar="NAME", help="its ROS namespace"
    )
    parser.add_argument(
        "--params-file", metavar="FILE", help="the launch's parameters, if it renames topics"
    )
    parser.add_argument("--boards", action="store_true", help="only list the EEG boards")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> int:
    if args.boards:
        _list_boards(args.json)
        return 0
    findings = []
    for finding in _examine(args):
        findings.append(finding)
        if not args.json:
            print(f"{finding.state:5} {finding.check:14} {finding.detail}", flush=True)
    if args.json:
        print(json.dumps([asdict(finding) for finding in findings]))
    return int(any(finding.state == "fail" for finding in findings))


def _list_boards(as_json: bool) -> None:
    from bci_robot.eeg.board_choices import board_choices

    if as_json:
        print(json.dumps([asdict(board) for board in board_choices()]))
        return
    for board in board_choices():
        size = f"{len(board.channels):3} inputs {board.rate_hz:6g} Hz" if board.channels else ""
        print(f"{board.name:28} {size}  {' '.join(board.needs)}".rstrip())


def _examine(args: argparse.Namespace) -> Iterator[Finding]:
    python = _python()
    yield python
    if python.state == "fail":
        return
    from bci_robot.config.settings import Settings

    try:
        settings = settings_from(args)
    except BciRobotError as error:
        settings = Settings.model_validate({})
        yield Finding("Settings", "fail", str(error))
    yield _storage()
    yield from _plugins()
    yield (ros := _ros(settings))
    if ros.state == "ok" and settings.robot.kind == "nav2":
        try:
            yield from _robot(settings, args)
        except BciRobotError as error:
            yield Finding("Nav2", "fail", str(error))
    yield from _skills(settings, args)
    yield from _serial_ports(settings)
    yield from _brainflow()
    yield from _board(settings.eeg)
    yield _browser()
    yield _speech()


def _python() -> Finding:
    for name in _LIBRARIES:
        try:
            import_module(name)
        except (ImportError, OSError, ValueError) as error:
            cause = " ".join(str(error).split())[:100]
            fix = "Install bci-robot again, in a new virtual environment."
            return Finding("Python", "fail", f"{name} does not load ({cause}). {fix}")
    return Finding("Python", "ok", f"{platform.python_version()} at {sys.executable}")


def _plugins() -> Iterator[Finding]:
    from bci_robot.stack.plugins import survey_plugins

    for works, line in survey_plugins():
        yield Finding("Plug-in", "ok" if works else "warn", line)


def _storage() -> Finding:
    folder = data_folder().absolute()
    try:
        existing = check_writable(folder)
    except BciRobotError:
        return Finding("Storage", "fail", f"Cannot write {folder}. Set BCI_ROBOT_DATA to a folder.")
    free_gb = shutil.disk_usage(existing).free / 1e9
    if free_gb < 2:
        fix = "A day's recording takes 1 to 2 GB: free some space."
        return Finding("Storage", "warn", f"Only {free_gb:.1f} GB are free in {folder}. {fix}")
    return Finding("Storage", "ok", f"{free_gb:.0f} GB free in {folder}")


def _ros(settings: "Settings") -> Finding:
    from bci_robot.ros.launching.environment import ros_prefix
    from bci_robot.ros.launching.interfaces import unavailable_reason

    if reason := unavailable_reason():
        return Finding("ROS 2", "fail" if settings.robot.kind == "nav2" else "warn", reason)
    return Finding("ROS 2", "ok", f"in {ros_prefix()}")


def _as_launched(settings: "Settings", args: argparse.Namespace) -> tuple["Settings", "Wiring"]:
    from bci_robot.config.settings_file import changed
    from bci_robot.ros.launching.parameter_file import read_parameters
    from bci_robot.ros.wiring import take_wiring

    given = read_parameters(args.params_file) if args.params_file else {}
    given.pop("use_sim_time", None)
    wiring = take_wiring(given)
    return changed(settings, given | flag_changes(args)), wiring


def _skills(settings: "Settings", args: argparse.Namespace) -> Iterator[Finding]:
    from bci_robot.home.home import load_home

    try:
        settings, wiring = _as_launched(settings, args)
        for state, line in skill_verdicts(
            load_home(settings.home), settings.robot.namespace, wiring
        ):
            # A simulated robot stands in for a server that is missing.
            fails = state == "wrong" or (state == "missing" and settings.robot.kind == "nav2")
            yield Finding("Skills", "fail" if fails else "ok" if state == "ok" else "warn", line)
    except BciRobotError as error:
        yield Finding("Skills", "fail", str(error))


def _robot(settings: "Settings", args: argparse.Namespace) -> Iterator[Finding]:
    from bci_robot.ros.launching.interfaces import activate
    from bci_robot.ros.wiring import namespace_arguments

    settings, wiring = _as_launched(settings, args)
    activate()
    from bci_robot.ros.nodes.graph_check import GraphCheck
    from bci_robot.ros.nodes.stack_node import opened

    with opened("bci_doctor", namespace_arguments(settings.robot.namespace)) as (node, _):
        for check, (state, detail) in GraphCheck(node, settings, wiring).examine(GRAPH_S):
            yield Finding(check, state, printable(detail))


def _serial_ports(settings: "Settings") -> Iterator[Finding]:
    from serial.tools.list_ports import comports

    named = {settings.eeg.serial_port, settings.leds.port} - {"", "auto", "simulated"}
    seen = {port.device for port in comports() if port.vid is not None}
    if not named | seen:
        yield Finding("Serial ports", "skip", "No USB serial device is plugged in.")
    for port in sorted(named | seen):
        there = port in seen or Path(port).exists()
        problem = _access_problem(port) if there else _absence(port, seen)
        state: Literal["fail", "warn"] = "fail" if port in named else "warn"
        yield Finding("Serial ports", state if problem else "ok", problem or f"{port} can be used")
    timers = {
        port: USB_SERIAL / Path(port).resolve().name / "latency_timer" for port in named | seen
    }
    timers = {port: timer for port, timer in sorted(timers.items()) if timer.is_file()}
    if not timers:
        yield Finding("FTDI latency", "skip", "No FTDI adapter shows its latency timer.")
    for port, timer in timers.items():
        latency_ms = int(timer.read_text())
        fix = f", so samples come in bursts. Run `echo 1 | sudo tee {timer}`." * (latency_ms > 2)
        detail = f"The latency timer of {port} is {latency_ms} ms{fix}"
        yield Finding("FTDI latency", "warn" if fix else "ok", detail)


def _absence(port: str, seen: set[str]) -> str:
    return f"There is no {port}. Plug it in{' or choose ' * bool(seen)}{', '.join(sorted(seen))}."


def _access_problem(port: str) -> str:
    if sys.platform == "win32" or os.access(port, os.R_OK | os.W_OK):
        return ""
    try:
        group = Path(port).group()
    except KeyError:
        group = "root"
    group = "dialout" if group == "root" else group
    return f"You may not use {port}. Run `sudo usermod -aG {group} $USER`, then log in again."


def _brainflow() -> Iterator[Finding]:
    from bci_robot.eeg.boards import check_library

    try:
        check_library()
    except BciRobotError as error:
        yield Finding("BrainFlow", "warn", str(error))


def _board(settings: "EegSettings") -> Iterator[Finding]:
    import numpy as np

    from bci_robot.eeg.quality import WINDOW_S, judge_channels
    from bci_robot.stack.sources import make_source

    if settings.board in ("", "simulated"):
        yield Finding("Board", "skip", "No headset is set. Add --board NAME; --boards lists them.")
        return
    source, chunks, heard_s = make_source(settings), [], []
    try:
        info = source.open(time.perf_counter())
        end_s = time.perf_counter() + LISTEN_S
        while (now_s := time.perf_counter()) < end_s:
            if arrived := source.read(now_s):
                chunks += arrived
                heard_s.append(now_s)
            time.sleep(0.01)
    except BciRobotError as error:
        yield Finding("Board", "fail", str(error))
        return
    finally:
        source.close()
    if len(heard_s) < 2:
        yield Finding(
            "Board", "fail", "It opens but sends nothing. Check that it is on and charged."
        )
        return
    yield Finding("Board", "ok", f"{len(info.channels)} channels at {info.rate_hz:g} Hz")
    if (pause_s := median(after - before for before, after in pairwise(heard_s))) > BURST_S:
        fix = _LATENCY_FIX.get(sys.platform, "see FTDI latency above")
        detail = (
            f"Samples come in bursts, {pause_s:.1f} s apart. The usual cause is the FTDI latency"
        )
        yield Finding("Board", "warn", f"{detail} timer: {fix}.")
    if lost := sum(chunk.lost_before for chunk in chunks):
        yield Finding("Board", "warn", f"{lost} samples were lost. Bring the receiver closer.")
    recent_uv = np.hstack([chunk.data_uv for chunk in chunks])[:, -round(WINDOW_S * info.rate_hz) :]
    if poor := [
        f"{c.name} {c.state}" for c in judge_channels(recent_uv, info) if c.state != "good"
    ]:
        fix = "Check these electrodes, the reference and the ground."
        yield Finding("Electrodes", "warn", f"{', '.join(poor)}. {fix}")


def _browser() -> Finding:
    if sys.platform == "linux" and not (os.getenv("DISPLAY") or os.getenv("WAYLAND_DISPLAY")):
        return Finding("Browser", "warn", "There is no display. Run from a desktop session.")
    try:
        name = getattr(webbrowser.get(), "name", "")
    except webbrowser.Error:
        return Finding("Browser", "warn", "None was found. Install Chromium or Firefox.")
    return Finding("Browser", "ok", name or "the system's default")


def _speech() -> Finding:
    from bci_robot.display.speech import voice_command

    if command := voice_command("en"):
        return Finding("Speech", "ok", command[0])
    return Finding("Speech", "warn", "There is no voice. Run `sudo apt install espeak-ng`.")
