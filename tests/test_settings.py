import shutil

import pytest

from bci_robot.cli import build_parser
from bci_robot.cli.stack_options import settings_from
from bci_robot.cli.start import with_last_board
from bci_robot.errors import BciRobotError
from bci_robot.session.profiles import Profile
from bci_robot.settings_file import load_settings
from tests.support import ROOT

STORED = ROOT / "tests" / "formats"


def from_flags(*words):
    return settings_from(build_parser("start").parse_args(["start", *words]))


def test_version_1_settings_open():
    settings = load_settings(STORED / "settings-v1.yaml")
    assert (settings.user, settings.paradigm, settings.caution) == ("Zoë", "hybrid", "careful")
    assert (settings.eeg.channels[-1], settings.stimulus.flash_period_s) == ("PO8", 0.25)
    assert settings.home == str(STORED / "flat.yaml")


def test_numbers_may_stand_in_quotes(tmp_path):
    (tmp_path / "settings.yaml").write_text('version: "1"\npage: {port: "9000"}\n')
    assert load_settings(tmp_path / "settings.yaml").page.port == 9000


def test_a_version_1_profile_opens():
    profile = Profile.of("someone")
    shutil.copytree(STORED / "profile-v1", profile.folder)
    assert profile.request_counts() == {"kitchen": 3, "drink": 1}
    assert profile.last_board() == {
        "board": "cyton",
        "serial_port": "/dev/ttyUSB0",
        "channels": ("Cz", "Pz"),
    }


def test_damaged_habits_are_set_aside_and_not_lost():
    profile = Profile.of("someone")
    profile.folder.mkdir(parents=True)
    (profile.folder / "habits.json").write_text('{"version": 2}')
    assert profile.request_counts() == {}
    assert (profile.folder / "habits.unreadable").read_text() == '{"version": 2}'


def test_flags_override_the_one_file(data_folder):
    data_folder.mkdir()
    shutil.copy(STORED / "settings-v1.yaml", data_folder / "settings.yaml")
    settings = from_flags("--port", "1234", "--set", "stimulus.frequencies_hz=6,7,8")
    assert (settings.page.port, settings.stimulus.frequencies_hz) == (1234, (6, 7, 8))
    assert settings.eeg.board == "cyton"


def test_a_file_from_windows_gives_the_same_settings(tmp_path):
    text = (STORED / "settings-v1.yaml").read_text(encoding="utf-8")
    (tmp_path / "clean.yaml").write_text(text, encoding="utf-8")
    saved = text.replace("0.25", "0,25").replace("hybrid", "Hybrid").replace("\n", "\r\n")
    (tmp_path / "saved.yaml").write_bytes(saved.encode("utf-16"))
    assert load_settings(tmp_path / "saved.yaml") == load_settings(tmp_path / "clean.yaml")


@pytest.mark.parametrize(
    ("change", "named"),
    [("page.port=many", "page.port"), ("stimulus.flash_lit_s=0.5", "shorter"), ("user", "VALUE")],
)
def test_a_wrong_setting_is_named(change, named):
    with pytest.raises(BciRobotError, match=named):
        from_flags("--set", change)


def test_flags_override_the_remembered_board():
    shutil.copytree(STORED / "profile-v1", Profile.of("ana").folder)
    eeg = with_last_board(from_flags("--user", "ana", "--channels", "Oz,Fz")).eeg
    assert (eeg.board, eeg.serial_port, eeg.channels) == ("cyton", "/dev/ttyUSB0", ("Oz", "Fz"))
