"""A profile's models on disk: the present ones, those they replaced, and their failed checks."""

import hashlib
import math
import os
import re
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from bci_robot.config.private_files import write_private
from bci_robot.decoders.model import Model
from bci_robot.decoders.model_file import read_model_file
from bci_robot.messages.setup import EarlierModel
from bci_robot.runtime.errors import BciRobotError
from bci_robot.setup.profiles import Profile, users_folder

EARLIER = "earlier-models"
FAILED_CHECKS = "failed-checks"
"""Holds an empty file for each model that failed its last check, named by its fingerprint."""
_KEPT_NAME = re.compile(r"(.+)_(\d{4}-\d\d-\d\d)_(\d\d)-(\d\d)-\d\d_[0-9a-f]{8}\.model")


def fingerprint(path: Path) -> str:
    """Follows a model wherever it is copied or moved."""
    return hashlib.sha256(_content(path)).hexdigest()[:32]


def profile_holding(path: Path) -> Profile | None:
    folder = path.absolute().parent.resolve()
    folder = folder.parent if folder.name == EARLIER else folder
    return Profile.at(folder) if folder.parent == users_folder().resolve() else None


def store_model(model: Model, path: Path, keep: bool = True) -> Path | None:
    """Save `model`, but only once the one that it replaces is kept. Gives where that one is."""
    kept = _keep(path) if keep else None
    model.save(path)
    if kept:
        with suppress(OSError):
            _report_of(path).replace(kept.with_suffix(".html"))
    return kept


def earlier_models(profile: Profile, paradigms: tuple[str, ...]) -> tuple[EarlierModel, ...]:
    """Those that could answer a menu, the latest first."""
    found = []
    for path in (profile.folder / EARLIER).glob("*.model"):
        if (parts := _KEPT_NAME.fullmatch(path.name)) and parts[1] in paradigms:
            with suppress(BciRobotError):
                paradigm, usable, accuracy, mark = _facts(path)
                if usable and paradigm == parts[1]:
                    made = f"{parts[2]}T{parts[3]}:{parts[4]}"
                    failed = has_failed(profile, mark)
                    found.append(EarlierModel(path.name, paradigm, made, accuracy, failed))
    return tuple(sorted(found, key=lambda each: each.id[len(each.paradigm) :], reverse=True))


def restore_model(profile: Profile, earlier: EarlierModel) -> None:
    """It changes places with the present one."""
    source, path = profile.folder / EARLIER / earlier.id, profile.model_path(earlier.paradigm)
    kept = _keep(path)
    try:
        source.replace(path)
    except OSError as error:
        raise BciRobotError(f"Cannot restore {source}: {error.strerror}.") from error
    if kept != source:
        with suppress(OSError):
            if kept:
                _report_of(path).replace(kept.with_suffix(".html"))
        with suppress(OSError):
            source.with_suffix(".html").replace(_report_of(path))


def has_failed(profile: Profile, mark: str) -> bool:
    return (profile.folder / FAILED_CHECKS / mark).exists()


def note_check(profile: Profile, mark: str, passed: bool) -> None:
    path = profile.folder / FAILED_CHECKS / mark
    if not passed:
        write_private(path, b"")
        return
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise BciRobotError(f"Cannot remove {path}: {error.strerror}.") from error


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise BciRobotError(f"Cannot read the model {path}: {error.strerror}.") from error


def _keep(path: Path) -> Path | None:
    if not path.is_file():
        return None
    made_s = path.stat().st_mtime
    stamp = f"{datetime.fromtimestamp(made_s):%Y-%m-%d_%H-%M-%S}"
    kept = path.parent / EARLIER / f"{path.stem}_{stamp}_{fingerprint(path)[:8]}.model"
    write_private(kept, _content(path))
    with suppress(OSError):
        os.utime(kept, (made_s, made_s))
    return kept


def _report_of(path: Path) -> Path:
    return Profile.at(path.parent).report_path(path.stem)


@lru_cache(maxsize=1024)  # a kept file is named for its content
def _facts(path: Path) -> tuple[str, bool, float, str]:
    header = read_model_file(path)[0]
    quality = header.get("quality") or {}
    accuracy = quality.get("accuracy")
    accuracy = accuracy if isinstance(accuracy, float) and math.isfinite(accuracy) else 0.0
    return header.get("paradigm", ""), bool(quality.get("usable")), accuracy, fingerprint(path)
