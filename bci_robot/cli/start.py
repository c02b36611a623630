"""`bci-robot start`"""

from __future__ import annotations

import argparse
import sys
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING

from bci_robot.cli.stack_options import (
    BOARD_FLAGS,
    add_setting_flags,
    flag_changes,
    run_stack,
    settings_from,
    uses_ros,
)

if TYPE_CHECKING:
    from bci_robot.config.settings import Settings
    from bci_robot.stack.run_memory import Memo, RunMemory


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--robot",
        dest="set:robot.kind",
        choices=("mock", "gazebo", "nav2", "none"),
        help="what carries out errands; with nav2, the robot runs its own side; "
        "with none, other ROS nodes ask the questions",
    )
    parser.add_argument(
        "--namespace", dest="set:robot.namespace", metavar="NAME", help="the robot's ROS namespace"
    )
    parser.add_argument(
        "--resume",
        action="store_true",
        help="carry on as the last run stood, with its flags, profile and consent to flicker",
    )
    parser.add_argument("--no-ros", action="store_true", help="run in one process, without ROS")
    chosen = ("--user", "--paradigm", "--method", "--caution", "--home", "--model")
    add_setting_flags(
        parser, (*chosen, *BOARD_FLAGS, "--leds", "--port", "--no-browser", "--gazebo-window")
    )


def run(args: argparse.Namespace) -> None:
    from bci_robot.config.settings_file import changed
    from bci_robot.setup.profiles import SIMULATED
    from bci_robot.stack.checks import check_settings
    from bci_robot.stack.run_memory import Memo, lasting_memory
    from bci_robot.stack.session_log import SESSION_MEMO

    with lasting_memory() as memory:
        resumes = args.resume and _can_resume(memory, flag_changes(args).get("user"))
        command = _command(args, memory.read("start") if resumes else None)
        if resumes and "user" in command.flags:  # who may have been changed or renamed since
            command.flags["user"] = memory.read("decoder").user.removesuffix(SIMULATED)
        filed = settings_from(argparse.Namespace(settings=command.settings_file, set=[]))
        settings = with_last_board(changed(filed, command.flags))
        check_settings(settings)
        _warn_of_slips(settings)
        over_ros = uses_ros(args.no_ros, settings)
        if not resumes:
            memory.forget()
        memory.write("start", command)
        memory.write(
            SESSION_MEMO, Memo()
        )  # a resumed run has another clock, and so is another session
        run_stack(changed(settings, {"run_folder": str(memory.folder)}), over_ros)


def _can_resume(memory: RunMemory, user: str | None) -> bool:
    """One person's consent to flicker is not another's."""
    from bci_robot.runtime.terminal import tell
    from bci_robot.setup.profiles import Profile

    last = memory.read("decoder")
    same = user is None or Profile.of(user).wearing("") == Profile.of(last.user).wearing("")
    if last.user and same:
        tell(f"Resuming {last.user}{'' if last.in_use else ', whose set-up was not finished'}.")
        return True
    tell("There is no run to resume, so the set-up begins.")
    return False


def _warn_of_slips(settings: Settings) -> None:
    from bci_robot.eeg.electrodes import suggest_electrode
    from bci_robot.runtime.terminal import tell
    from bci_robot.setup.profiles import Profile, known_users

    name, known = Profile.of(settings.user).wearing("").name, known_users()
    if settings.user.strip() and known and name not in known:
        guess = "".join(f" Did you mean {near}?" for near in get_close_matches(name, known, 1))
        tell(f"There is no profile {name} yet, so this begins a new one.{guess}")
    for channel in settings.eeg.channels:
        if meant := suggest_electrode(channel):
            tell(f"{channel} is not the name of an electrode. Did you mean {meant}?")


def _command(args: argparse.Namespace, earlier: Memo | None) -> Memo:
    """What the command line asks for, over the `earlier` one, with paths that hold anywhere."""
    from bci_robot.config.settings_file import with_files_beside
    from bci_robot.stack.run_memory import Memo

    earlier = earlier or Memo()
    flags = with_files_beside(Path.cwd() / "command", flag_changes(args))
    path = str(Path(args.settings).absolute()) if args.settings else earlier.settings_file
    return Memo(flags=earlier.flags | flags, settings_file=path)


def with_last_board(settings: Settings) -> Settings:
    """Fills in what the file and the flags leave open, from the user's last choice on the page."""
    from bci_robot.config.settings_file import changed
    from bci_robot.setup.profiles import Profile

    board = Profile.of(settings.user).last_board() if settings.user else {}
    if settings.eeg.board or not board:
        return settings
    print(f"Using {board['board']} again. The page can choose another.", file=sys.stderr)
    unset = {name: value for name, value in board.items() if not getattr(settings.eeg, name)}
    return changed(settings, {f"eeg.{name}": value for name, value in unset.items()})
