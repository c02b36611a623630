"""Builds the session log's components, and a study's, from the settings."""

import hashlib
from contextlib import suppress
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import flattened
from bci_robot.config.text_files import read_text
from bci_robot.home.home import EXAMPLE_HOME, load_home
from bci_robot.home.schema import walk
from bci_robot.home.words import Words
from bci_robot.runtime.component import Component
from bci_robot.runtime.errors import BciRobotError
from bci_robot.setup.profiles import Profile
from bci_robot.stack.run_memory import Memo, RunMemory
from bci_robot.study.conductor import Conductor
from bci_robot.study.log_writer import LogWriter, new_session_id
from bci_robot.study.logger import SessionLogger
from bci_robot.study.plan import Block
from bci_robot.study.progress import steps_left

SESSION_MEMO = "log"
_NOT_LOGGED = ("run_folder", "study_block", "simulation.report")
_MAY_HOLD_SECRETS = ("alarm.command", "alarm.webhook")


def dialogue_side(settings: Settings) -> list[Component]:
    """These run beside the dialogue, which alone sees every menu, selection and errand."""
    if not settings.record:
        return []
    if not settings.study_block:
        command = "start" if settings.stimulus.timing == "page" else "demo"
        return [session_logger(settings, command)]
    block = Block.model_validate_json(settings.study_block)
    home = load_home(settings.home)
    labels = {icon.id: icon.label for icon in walk(home.menu)}
    profile = Profile.of(block.participant).wearing(settings.eeg.board)
    conductor = Conductor(
        block, steps_left(block, profile), labels, Words(home.language, home.words)
    )
    return [session_logger(settings, "study", profile, block), conductor]


def session_logger(
    settings: Settings, command: str, profile: Profile | None = None, block: Block | None = None
) -> SessionLogger:
    header = {"session": _session_id(settings), "command": command}
    logged = {name: v for name, v in flattened(settings).items() if name not in _NOT_LOGGED}
    logged |= {name: "(set)" for name in _MAY_HOLD_SECRETS if logged[name]}
    return SessionLogger(
        LogWriter(at_once=settings.simulation.unpaced),
        header | ({"study": block.model_dump(mode="json")} if block else {}),
        {"bci_robot": _version(), "settings": logged},
        partial(_home_file, Path(settings.home or EXAMPLE_HOME).expanduser().absolute()),
        profile,
    )


def _session_id(settings: Settings) -> str:
    """A restarted node finds it in the run's memory."""
    if not settings.run_folder:
        return new_session_id()
    memory = RunMemory(Path(settings.run_folder))
    if not (session_id := memory.read(SESSION_MEMO).token):
        session_id = new_session_id()
        memory.write(SESSION_MEMO, Memo(token=session_id))
    return session_id


def _home_file(path: Path) -> dict[str, Any]:
    text = ""
    with suppress(BciRobotError):
        text = read_text(path)
    return {"path": str(path), "sha256": hashlib.sha256(text.encode()).hexdigest(), "text": text}


def _version() -> str:
    try:
        return version("bci-robot")
    except PackageNotFoundError:  # colcon runs it from its source
        return "unknown"
