"""Each user's folder: models, reports, recordings, log, habits and the board they wore last."""

import os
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
from bci_robot.runtime.errors import BciRobotError, WordedError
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


def users_folder() -> Path:
    return data_folder() / "users"


def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing, invisible marks or Unicode form."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    return " ".join("".join(c for c in folded if unicodedata.category(c) != "Cf").split())


def typed_name(text: str) -> str:
    """The person's name in what a carer typed, or the reason why it is none."""
    name = unicodedata.normalize("NFC", text.strip())
    while name.casefold().endswith(SIMULATED):
        name = name[: -len(SIMULATED)].strip()
    if not name_key(name):
        raise WordedError("A profile needs a name. Type one.", "no_name")
    _check_length(name)
    return name


def person_in(folder: Path) -> str:
    return Profile.at(folder).name.removesuffix(SIMULATED)


def known_users() -> tuple[str, ...]:
    names = {person_in(folder) for folder in users_folder().glob("*") if folder.is_dir()}
    return tuple(sorted(names, key=lambda name: (name_key(name), name)))


def _check_length(name: str) -> None:
    if len(name) > LONGEST_NAME:
        words = f"A user's name may have {LONGEST_NAME} characters. Shorten it."
        raise WordedError(words, "long_name", str(LONGEST_NAME))


@dataclass(frozen=True)
class Profile:
    name: str
    folder: Path

    @classmethod
    def of(cls, user: str) -> "Profile":
        """The profile that `user` means, in its stored spelling if there is one.

        Where several are stored whose names differ only in case, the exact spelling decides.
        """
        name = unicodedata.normalize("NFC", user.strip()) or DEFAULT_USER
        person = name.removesuffix(SIMULATED)
        _check_length(person)
        alike = [each for each in known_users() if name_key(each) == name_key(person)]
        stored = person if person in alike or not alike else alike[0]
        return cls.named(stored + name[len(person) :])

    @classmethod
    def named(cls, name: str) -> "Profile":
        """In exactly this spelling."""
        escaped = _UNFIT_FOR_PATHS.sub(lambda unfit: f"%{ord(unfit[0]):02X}", name)
        # A folder that was copied from a Mac may have its accents apart from its letters.
        forms = [users_folder() / each for each in (escaped, unicodedata.normalize("NFD", escaped))]
        return cls(name, next(filter(os.path.isdir, forms), forms[0]))

    @classmethod
    def at(cls, folder: Path) -> "Profile":
        return cls(unicodedata.normalize("NFC", unquote(folder.name)), folder)

    def wearing(self, board: str) -> "Profile":
        """A rehearsal has a profile of its own, so that it never replaces a real calibration."""
        return Profile.named(self.name.removesuffix(SIMULATED) + SIMULATED * (board == "simulated"))

    @property
    def both(self) -> tuple["Profile", "Profile"]:
        """The person's own, and that of their rehearsals."""
        return self.wearing(""), self.wearing("simulated")

    @property
    def is_rehearsal(self) -> bool:
        return self.name.endswith(SIMULATED)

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

    def saved_board(self) -> Connect | None:
        """The one chosen on the page last time."""
        stored = self._read("board.json", _StoredBoard)
        return stored.board if stored else None

    def last_board(self) -> dict[str, object]:
        """The same, as settings."""
        board = self.saved_board()
        return {name: value for name, value in asdict(board).items() if value} if board else {}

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
