"""Watches the space that recordings take, and deletes old ones if a setting says so."""

import math
import shutil
import time
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Any

from bci_robot.config.sections.safety import StorageSettings
from bci_robot.messages.eeg import StorageStatus, StreamInfo
from bci_robot.messages.setup import SetupStatus
from bci_robot.recordings.formats.journal import SUFFIX, bytes_per_second
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.jobs import Jobs
from bci_robot.setup.profiles import LOG_SUFFIX, Profile

LOOK_EVERY_S = 600.0
_DAY_S = 86_400.0


def delete_older(folder: Path, days: int) -> None:
    """Delete the recordings that ended more than `days` ago, with the models saved beside them."""
    for recording in folder.glob(f"*{SUFFIX}"):
        with suppress(OSError):
            if time.time() - recording.stat().st_mtime > days * _DAY_S:
                for model in folder.glob("*.model"):
                    if model.name.startswith(f"{recording.stem}."):
                        model.unlink()
                recording.unlink()


def delete_older_log(folder: Path, days: int) -> None:
    """The log says what was asked for and spelled, so it is kept no longer than the EEG."""
    for path in folder.glob(f"*{LOG_SUFFIX}"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > days * _DAY_S:
                path.unlink()


def look_at(folder: Path, info: StreamInfo, settings: StorageSettings) -> StorageStatus:
    if settings.keep_days:
        delete_older(folder, settings.keep_days)
    used = sum(path.stat().st_size for path in folder.glob("*"))
    free = shutil.disk_usage(next(each for each in (folder, *folder.parents) if each.exists())).free
    daily = bytes_per_second(info) * _DAY_S
    # With a retention time, the recordings stop growing.
    to_come = settings.keep_days * daily - used if settings.keep_days else math.inf
    low = free < min(settings.warn_days * daily, to_come + daily)
    return StorageStatus(used / 1e9, free / 1e9, free / daily, low)


class StorageWatch(Component):
    """Looks at the present user's recordings alone, and never on the decoder's thread."""

    subscribes = (SetupStatus, StreamInfo)
    publishes = (StorageStatus,)
    period_s = 1.0

    def __init__(self, settings: StorageSettings, jobs: Jobs) -> None:
        self._settings = settings
        self._jobs = jobs
        self._user: str | None = None
        self._info: StreamInfo | None = None
        self._due_s = -math.inf
        self._look: Future[StorageStatus] | None = None

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, StreamInfo):
            self._info, self._due_s = message, now_s
        elif message.step == "use" and message.user != self._user:
            # A profile that is only passed on the form loses nothing.
            self._user, self._due_s = message.user, now_s
        return ()

    def tick(self, now_s: float) -> Messages:
        if self._look and self._look.done():
            look, self._look = self._look, None
            return () if look.exception() else (look.result(),)  # the recorder reports a bad disk
        if not self._look and self._info and self._user is not None and now_s >= self._due_s:
            self._due_s, profile = now_s + LOOK_EVERY_S, Profile.of(self._user)
            self._look = self._jobs.start(look_at, profile.recordings, self._info, self._settings)
            if self._settings.keep_days:
                self._jobs.start(delete_older_log, profile.log, self._settings.keep_days)
        return ()
