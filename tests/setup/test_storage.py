import os
import shutil
import time
from types import SimpleNamespace

import pytest

from bci_robot.config.sections.safety import StorageSettings
from bci_robot.messages.eeg import StorageStatus, StreamInfo
from bci_robot.messages.setup import SetupStatus
from bci_robot.runtime.jobs import Jobs
from bci_robot.runtime.loop import Loop
from bci_robot.setup.profiles import Profile
from bci_robot.setup.storage import StorageWatch
from tests.support import Tap

OLD = ("old.bcirec", "old.p300.model")
KEPT = ("old_2.bcirec", "old_2.p300.model", "notes.txt")


def watch(user="ana", **settings):
    for name in ("ana", "bo"):
        folder = Profile.of(name).recordings
        folder.mkdir(parents=True)
        for file in (*OLD, *KEPT):
            (folder / file).write_bytes(bytes(1000))
            days = 2 if file == "old_2.bcirec" else 40
            os.utime(folder / file, (time.time() - days * 86_400,) * 2)
    tap = Tap(StorageStatus)
    with Loop([StorageWatch(StorageSettings(**settings), Jobs(at_once=True)), tap]) as loop:
        loop.publish(StreamInfo(tuple("ABCDEFGH"), 250.0), SetupStatus("use", user))
        loop.run(3)
    return tap.of(StorageStatus)[-1]


def names(user):
    return {path.name for path in Profile.of(user).recordings.iterdir()}


def test_nothing_is_deleted_unless_a_setting_says_so():
    assert watch().used_gb == 5000 / 1e9
    assert names("ana") == {*OLD, *KEPT}


def test_retention_deletes_only_this_users_old_recordings_and_their_models():
    watch(keep_days=30)
    assert (names("ana"), names("bo")) == (set(KEPT), {*OLD, *KEPT})


@pytest.mark.parametrize(("free_gb", "keep_days", "low"), [(20, 0, 1), (25, 0, 0), (20, 7, 0)])
def test_the_warning_comes_two_weeks_ahead(monkeypatch, free_gb, keep_days, low):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free_gb * 1e9))
    status = watch(keep_days=keep_days)
    assert (status.low, round(status.days_left * 1.5552)) == (low, free_gb)
