import shutil

import pytest
import yaml

from bci_robot.cli import build_parser
from bci_robot.cli.stack_options import settings_from
from bci_robot.cli.start import with_last_board
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed, flattened, load_settings
from bci_robot.ros.launching.parameter_file import read_parameters
from bci_robot.runtime.errors import BciRobotError
from bci_robot.setup.profiles import Profile
from tests.support import ROOT

STORED = ROOT / "tests" / "formats"


def from_flags(*words):
    return settings_from(build_parser("start").parse_args(["start", *words]))


def test_version_1_settings_open():
    settings = load_settings(STORED / "settings-v1.yaml")
    assert (settings.user, settings.paradigm, settings.caution) == ("Zoë", "hybrid", "careful")
    assert (settings.eeg.channels[-1], settings.stimulus.flash_period_s) == ("PO8", 0.25)
    assert settings.home == str(STORED / "flat.yaml")
    assert settings.simulation.person == str(STORED / "p01")


def test_every_setting_of_version_1_keeps_its_name_and_value():
    written = yaml.safe_load((STORED / "settings-v1.yaml").read_text("utf-8"))
    read = flattened(load_settings(STORED / "settings-v1.yaml"))
    for section, values in written.items():
        for key, value in values.items() if isinstance(values, dict) else [("", values)]:
            name = f"{section}.{key}".rstrip(".")
            if name not in ("home", "models", "eeg.file", "simulation.person"):
                assert read[name] == (tuple(value) if isinstance(value, list) else value)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("version: 2\nnovelty: 1", "line 1: version 2 is too new"),
        ("user: ana\nPage: {Serve: true}", "line 2: page.serve is not a setting"),
    ],
)
def test_a_newer_file_and_an_internal_value_are_refused(tmp_path, text, named):
    (tmp_path / "settings.yaml").write_text(text)
    with pytest.raises(BciRobotError, match=named):
        load_settings(tmp_path / "settings.yaml")


def test_a_heading_may_have_all_its_lines_commented_out(tmp_path):
    (tmp_path / "settings.yaml").write_text("eeg:\n  # board: cyton\nuser: ana\n")
    assert load_settings(tmp_path / "settings.yaml").user == "ana"


def test_a_parameter_file_finds_its_files_as_the_settings_file_does(tmp_path):
    values = "{home: ~draft.yaml, models: [a.model, b.model], eeg: {file: x.fif}}"
    (tmp_path / "settings.yaml").write_text(values)
    (tmp_path / "parameters.yaml").write_text(f"/**: {{ros__parameters: {values}}}")
    settings = changed(Settings(), read_parameters(tmp_path / "parameters.yaml"))
    assert settings == load_settings(tmp_path / "settings.yaml")
    assert settings.models == (str(tmp_path / "a.model"), str(tmp_path / "b.model"))


def test_a_profiles_files_stay_where_version_1_put_them(data_folder):
    profile = Profile.of("Zoë/2").wearing("simulated")
    assert profile.model_path("p300") == data_folder / "users/Zoë%2F2 (simulated)/p300.model"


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
    [
        ("page.port=many", "page.port"),
        ("stimulus.flash_lit_s=0.5", "shorter"),
        ("user", "VALUE"),
        ("simulation.unpaced=true", "no setting"),
    ],
)
def test_a_wrong_setting_is_named(change, named):
    with pytest.raises(BciRobotError, match=named):
        from_flags("--set", change)


def test_flags_override_the_remembered_board():
    shutil.copytree(STORED / "profile-v1", Profile.of("ana").folder)
    eeg = with_last_board(from_flags("--user", "ana", "--channels", "Oz,Fz")).eeg
    assert (eeg.board, eeg.serial_port, eeg.channels) == ("cyton", "/dev/ttyUSB0", ("Oz", "Fz"))
