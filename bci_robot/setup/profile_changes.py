"""Adding, renaming and deleting profiles. A person's rehearsals always go with them.

Nothing here erases a file: a deleted profile is moved aside, and can be brought back.
"""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from bci_robot.config.paths import data_folder
from bci_robot.config.private_files import make_private_folder
from bci_robot.messages.setup import DeletedProfile
from bci_robot.runtime.errors import BciRobotError, WordedError
from bci_robot.setup.profiles import Profile, known_users, name_key, person_in, typed_name

_STAMP = "%Y-%m-%d_%H-%M-%S_%f"


@dataclass(frozen=True)
class Move:
    source: Path
    target: Path

    def sweep(self) -> None:
        """Bring along what a writer that had not yet heard of the move has left behind."""
        # After a change of letter case alone, some file systems see one folder.
        if not (self.source.exists() and self.target.exists()) or self.source.samefile(self.target):
            return
        for path in sorted(self.source.rglob("*"), reverse=True):
            with suppress(OSError, BciRobotError):
                if path.is_dir():
                    path.rmdir()
                elif not (moved := self.target / path.relative_to(self.source)).exists():
                    make_private_folder(moved.parent)
                    path.rename(moved)
        with suppress(OSError):
            self.source.rmdir()


def existing_profile(name: str) -> Profile:
    profile = Profile.of(name if name in known_users() else typed_name(name))
    if profile.name not in known_users():
        raise WordedError(f"There is no profile {name}. Pick one from the list.", "no_such", name)
    return profile


def add_profile(name: str) -> Profile:
    profile = Profile.named(_unused(typed_name(name)))
    make_private_folder(profile.folder)
    return profile


def rename_profile(old: Profile, name: str) -> list[Move]:
    new = Profile.named(_unused(typed_name(name), besides=old.name))
    if new.name == old.name:
        return []
    return _move([Move(a.folder, b.folder) for a, b in zip(old.both, new.both, strict=True)])


def delete_profile(profile: Profile) -> list[Move]:
    aside = _deleted_folder() / f"{datetime.now():{_STAMP}}"
    return _move([Move(each.folder, aside / each.folder.name) for each in profile.both])


def deleted_profiles() -> tuple[DeletedProfile, ...]:
    """The latest first."""
    return tuple(
        DeletedProfile(aside.name, person_in(inside))
        for aside in sorted(_deleted_folder().glob("*"), reverse=True)
        if re.fullmatch(r"[\d_-]+", aside.name) and (inside := next(aside.glob("*/"), None))
    )


def undelete_profile(deleted_id: str) -> Profile:
    deleted = next((each for each in deleted_profiles() if each.id == deleted_id), None)
    if deleted is None:
        raise WordedError("That profile is not among the deleted ones any more.", "not_deleted")
    if taken := _taken_by(deleted.name):
        words = f"The name {taken} is in use again. Rename that profile first."
        raise WordedError(words, "name_in_use_again", taken)
    profile, aside = Profile.named(deleted.name), _deleted_folder() / deleted.id
    _move([Move(aside / each.folder.name, each.folder) for each in profile.both])
    with suppress(OSError):
        aside.rmdir()
    return profile


def _deleted_folder() -> Path:
    return data_folder() / "deleted-profiles"


def _taken_by(name: str, besides: str = "") -> str:
    others = (each for each in known_users() if each != besides)
    return next((each for each in others if name_key(each) == name_key(name)), "")


def _unused(name: str, besides: str = "") -> str:
    if taken := _taken_by(name, besides):
        words = f"There is a profile {taken} already. Pick it, or type another name."
        raise WordedError(words, "name_taken", taken)
    return name


def _move(moves: list[Move]) -> list[Move]:
    """All of them or none."""
    done: list[Move] = []
    try:
        for move in moves:
            if move.source.exists():
                make_private_folder(move.target.parent)
                move.source.rename(move.target)
                done.append(move)
    except (OSError, BciRobotError) as error:
        for move in done:
            with suppress(OSError):
                move.target.rename(move.source)
        words = f"The profile cannot be moved ({error}). Close what uses it, and try again."
        raise WordedError(words, "not_moved") from error
    return done
