"""What `calibrate`, `decode` and `evaluate` share."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from bci_robot.config.private_files import check_writable
from bci_robot.decoders.caution import CERTAINTY
from bci_robot.decoders.methods import all_methods, method_names
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell

if TYPE_CHECKING:
    from bci_robot.decoders.model import Model
    from bci_robot.recordings.recording import Recording


def add_decision_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--forced", action="store_true", help="use the whole trial and always choose"
    )
    parser.add_argument(
        "--caution",
        choices=list(CERTAINTY),
        default="balanced",
        help="trades speed against wrong selections (default: balanced)",
    )


def list_methods_in_help(parser: argparse.ArgumentParser) -> None:
    rows = (f"  {row.paradigm:8} {row.name:21} {row.summary}" for row in all_methods())
    parser.epilog = "\n".join(
        ["methods:", *rows, "and those of plug-ins, which `bci-robot doctor` lists"]
    )
    parser.formatter_class = argparse.RawDescriptionHelpFormatter


def check_methods(names: Iterable[str]) -> None:
    for name in names:
        if name not in method_names():
            raise BciRobotError(
                f"There is no method {name!r}. Choose from: {', '.join(method_names())}."
            )


def check_output(path: Path, others: Iterable[Path], suffix: str = "") -> None:
    """Before any work. With a `suffix`, only a file that has it may be replaced."""
    if path.is_dir():
        raise BciRobotError(f"{path} is a folder. Give the name of a file to write.")
    if any(path.resolve() == other.resolve() for other in others):
        raise BciRobotError(f"{path} is given twice and would be overwritten. Choose another name.")
    if suffix and path.exists() and path.suffix.lower() != suffix:
        raise BciRobotError(f"{path} exists and is not a {suffix} file. Choose another name.")
    check_writable(path.parent)


def warn_of_missing_channels(model: Model, recording: Recording, path: Path) -> None:
    from bci_robot.decoders.adapting import missing_channels

    if missing := missing_channels(model.info, recording.info):
        tell(f"{path} lacks {', '.join(missing)}: going on with the other channels.")
