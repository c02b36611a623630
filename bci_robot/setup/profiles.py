"""Each user's folder: models, reports, recordings, log, habits and the board they wore last."""

import re
import sys
import unicodedata
from collections import Counter
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal, TypeVar
from urllib.parse import unquote

from pydantic import NonNegativeInt, ValidationError

from bci_robot.config.paths import data_folder
from bci_robot.config.private_files import write_private
from bci_robot.config.strict_model import StrictModel
from bci_robot.config.text_files import read_text
from bci_robot.dialogue.habits import Habits
from bci_robot.messages.eeg import Connect
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.jobs import Jobs

DEFAULT_USER = "default"
LONGEST_NAME = 60
SIMULATED = " (simulated)"
LOG_SUFFIX = ".jsonl"
_UNFIT_FOR_PATHS = re.compile(r'[\x00-\x1f<>:"/\\|?*%]|^\.|\.$')

Stored = TypeVar("Stored", bound=StrictModel)


class _StoredHabits(StrictModel):
    version: Literal[1] = 1
    counts: dict[str, NonNegativeInt]


class _StoredBoard(StrictModel):
    version: Literal[1] = 1
    board: Connect


def known_users() -> tuple[str, ...]:
    folders = (data_folder() / "users").glob("*")
    names = (unquote(folder.name).removesuffix(SIMULATED) for folder in folders if folder.is_dir())
    return tuple(sorted(set(names)))


@dataclass(frozen=True)
class Profile:
    name: str
    folder: Path

    @classmethod
    def of(cls, user: str) -> "Profile":
        name = unicodedata.normalize("NFC", user.strip()) or DEFAULT_USER
        if len(name.removesuffix(SIMULATED)) > LONGEST_NAME:
            raise BciRobotError(f"A user's name may have {LONGEST_NAME} characters. Shorten it.")
        escaped = _UNFIT_FOR_PATHS.sub(lambda unfit: f"%{ord(unfit[0]):02X}", name)
        return cls(name, data_folder() / "users" / escaped)

    def wearing(self, board: str) -> "Profile":
        """A rehearsal has a profile of its own, so that it never replaces a real calibration."""
        return Profile.of(self.name.removesuffix(SIMULATED) + SIMULATED * (board == "simulated"))

    @property
    def recordings(self) -> Path:
        return self.folder / "recordings"

    @property
    def log(self) -> Path:
        return self.folder / "log"

    def model_path(self, paradigm: str) -> Path:
        return self.folder / f"{paradigm}.model"

    def report_path(self, paradigm: str, usable: bool = True) -> Path:
        return self.folder / f"{paradigm}{'' if usable else '-failed'}-report.html"

    def last_board(self) -> dict[str, object]:
        """The settings of the board chosen on the page last time."""
        stored = self._read("board.json", _StoredBoard)
        return {name: v for name, v in asdict(stored.board).items() if v} if stored else {}

    def remember_board(self, board: Connect) -> None:
        self._write("board.json", _StoredBoard(board=board))

    def request_counts(self) -> Counter[str]:
        stored = self._read("habits.json", _StoredHabits)
        return Counter(stored.counts if stored else {})

    def remember_requests(self, counts: Counter[str]) -> None:
        self._write("habits.json", _StoredHabits(counts=dict(counts)))

    # These files are conveniences: trouble with one must not keep a person from their robot.
    def _read(self, name: str, kind: type[Stored]) -> Stored | None:
        path = self.folder / name
        try:
            return kind.model_validate_json(read_text(path)) if path.exists() else None
        except (BciRobotError, ValidationError):
            print(f"{path} is damaged or too new, and is set aside.", file=sys.stderr)
            with suppress(OSError):
                path.replace(path.with_suffix(".unreadable"))
            return None

    def _write(self, name: str, content: StrictModel) -> None:
        try:
            write_private(self.folder / name, content.model_dump_json(indent=1))
        except BciRobotError as error:
            print(error, file=sys.stderr)


class ProfileHabits(Habits):
    """Habits that last from day to day."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self._profile: Profile | None = None

    def switch_to(self, user: str) -> None:
        self._profile = Profile.of(user)
        self.counts = self._profile.request_counts()

    def save(self) -> None:
        if self._profile:
            self._jobs.start(self._profile.remember_requests, self.counts.copy())
