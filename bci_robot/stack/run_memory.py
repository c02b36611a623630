"""What a run keeps on disk, so that a restarted node or host carries on with nobody's hands."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import Field, ValidationError

from bci_robot.config.paths import data_folder
from bci_robot.config.private_files import make_private_folder, write_private
from bci_robot.config.strict_model import StrictModel
from bci_robot.config.text_files import read_text
from bci_robot.messages.eeg import Connect
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.terminal import tell


class Memo(StrictModel):
    """Each writer has a file of its own, and fills in the fields that are its business."""

    version: Literal[1] = 1
    flags: dict[str, bool | int | str | list[str]] = Field(default_factory=dict)
    """The settings that `start` was given on its command line."""
    settings_file: str = ""
    board: Connect | None = None
    user: str = ""
    in_use: bool = False
    recalibrated: bool = False
    causes: tuple[str, ...] = ()
    """Of the alarm that is sounding."""
    consent: bool = False
    token: str = ""
    port: int = 0


@dataclass(frozen=True)
class RunMemory:
    folder: Path

    def read(self, writer: str) -> Memo:
        """A missing or damaged file means that a carer must set up again, and no more."""
        try:
            return Memo.model_validate_json(read_text(self.folder / f"{writer}.json"))
        except (BciRobotError, ValidationError):
            return Memo()

    def write(self, writer: str, memo: Memo) -> None:
        try:
            write_private(self.folder / f"{writer}.json", memo.model_dump_json(indent=1))
        except BciRobotError as error:
            tell(f"{error} Until then, a restart needs a carer.")

    def forget(self) -> None:
        for path in self.folder.glob("*.json"):
            with suppress(OSError):
                path.unlink()


@contextmanager
def passing_memory() -> Iterator[RunMemory]:
    """A memory that ends with the run."""
    folder = tempfile.mkdtemp(prefix="bci-robot-run-")
    try:
        yield RunMemory(Path(folder))
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def lasting_memory() -> Iterator[RunMemory]:
    """The last run's memory, which outlives a power cut. A second run at once gets its own."""
    with ExitStack() as keep:
        try:
            memory = RunMemory(make_private_folder(data_folder().absolute() / "last-run"))
            if sys.platform != "win32":
                import fcntl

                lock = keep.enter_context((memory.folder / "lock").open("w"))
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BciRobotError, OSError):
            memory = keep.enter_context(passing_memory())
        yield memory
