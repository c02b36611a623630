"""Names, renaming, deleting and stored models: nothing of a person's is lost or mixed up."""

import shutil
import unicodedata
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from bci_robot.cli import main
from bci_robot.config.paths import data_folder
from bci_robot.decoders.model import load_model
from bci_robot.messages.eeg import Connect, StreamInfo
from bci_robot.messages.setup import SetupAction, SetupStatus
from bci_robot.recordings.export import write_recording
from bci_robot.runtime.errors import BciRobotError
from bci_robot.setup import profile_changes as changes
from bci_robot.setup import stored_models as stored
from bci_robot.setup.profile_choice import SWEEP_AFTER_S, ProfileChoice
from bci_robot.setup.profile_models import ProfileModels
from bci_robot.setup.profiles import Profile, known_users, name_key, typed_name
from bci_robot.study.log_reader import log_folders, read_sessions
from tests.decoders import synthetic

FORMATS = Path(__file__).parents[1] / "formats"
OLD, NEW = (FORMATS / "models" / f"p300-{method}-1.bci" for method in ("default", "lda"))


def files_in(*profiles):
    return [
        {path.relative_to(each.folder): path.read_bytes() for path in each.folder.rglob("*.*")}
        for each in profiles
    ]


@pytest.fixture
def ana():
    """As the first release left a profile and its rehearsal, with a log added."""
    for profile in Profile.of("Ana").both:
        shutil.copytree(FORMATS / "profile-v1", profile.folder)
        shutil.copy(OLD, profile.model_path("p300"))
        profile.report_path("p300").write_text("the old report")
    Profile.of("Ana").log.mkdir()
    shutil.copy(FORMATS / "log-v1.jsonl", Profile.of("Ana").log)
    return Profile.of("Ana")


@pytest.mark.parametrize(
    ("stored_name", "typed"),
    [
        *(("Ana", "ana"), ("Zoë", unicodedata.normalize("NFD", "ZOË")), ("Strauß", "STRAUSS")),
        *(("Room 2", " room\N{NO-BREAK SPACE} 2"), ("Ana", "\uff21na\N{ZERO WIDTH SPACE}")),
    ],
)
def test_spellings_of_one_name_are_one_profile(stored_name, typed):
    Profile.of(stored_name).wearing("simulated").remember_board(Connect("simulated"))
    assert Profile.of(typed) == Profile.named(stored_name)
    assert Profile.of(f"{typed} (simulated)") == Profile.named(f"{stored_name} (simulated)")
    with pytest.raises(BciRobotError, match="already"):
        changes.add_profile(typed)


def test_a_folder_copied_from_a_mac_opens(ana):
    copied = ana.folder.rename(ana.folder.with_name(unicodedata.normalize("NFD", "Zoë")))
    assert changes.existing_profile("zoë").folder.samefile(copied)


def test_two_profiles_that_the_release_kept_apart_both_still_open(ana):
    Profile.named("ana").remember_board(Connect("ganglion"))
    assert known_users() == ("Ana", "ana")
    assert [Profile.of(name).saved_board().board for name in known_users()] == ["cyton", "ganglion"]


@given(st.text(max_size=60))
def test_any_name_that_is_accepted_finds_its_own_folder_again(text):
    assume(name_key(text))
    profile = Profile.named(typed_name(text))
    assert Profile.at(profile.folder) == profile and len(profile.folder.name.encode()) < 243


@pytest.mark.parametrize("name", ["", "  ", "\N{ZERO WIDTH SPACE}", "x" * 61])
def test_no_name_is_no_profile(name):
    with pytest.raises(BciRobotError):
        changes.add_profile(name)
    assert known_users() == ()


@pytest.mark.parametrize("name", ["Ana María", "ANA"])
def test_renaming_carries_everything_and_the_log_takes_the_new_name(ana, name):
    before = files_in(*ana.both)
    changes.rename_profile(ana, name)
    assert (known_users(), files_in(*Profile.of(name).both)) == ((name,), before)
    assert [session.user for session in read_sessions(log_folders(name))] == [name]


def test_a_rename_that_cannot_be_whole_changes_nothing(ana):
    before, bo = files_in(*ana.both), changes.add_profile("Bo")
    with pytest.raises(BciRobotError, match="Bo already"):
        changes.rename_profile(ana, "bo")
    bo.folder.with_name("Cy (simulated)").touch()  # in the way of the second folder
    with pytest.raises(BciRobotError, match="cannot be moved"):
        changes.rename_profile(ana, "Cy")
    assert (known_users(), files_in(*ana.both)) == (("Ana", "Bo"), before)


def test_what_is_written_to_the_old_name_just_after_a_rename_follows(ana):
    choice = ProfileChoice("ana", "")
    choice.act(SetupAction("rename", "Bo", "Ana"), True, 0.0)
    ana.recordings.mkdir(parents=True)
    (ana.recordings / "late.bcirec").write_text("EEG")
    choice.sweep(SWEEP_AFTER_S)
    assert choice.described(SetupStatus("board")).users == ("Bo",)
    assert (choice.profile.recordings / "late.bcirec").read_text() == "EEG"


def test_a_deleted_profile_comes_back_whole_but_never_over_another(ana):
    before = files_in(*ana.both)
    changes.delete_profile(ana)
    (deleted,) = changes.deleted_profiles()
    assert (known_users(), deleted.name) == ((), "Ana")
    newcomer = changes.add_profile("ANA")
    with pytest.raises(BciRobotError, match="in use again"):
        changes.undelete_profile(deleted.id)
    changes.rename_profile(newcomer, "Ana B")
    assert files_in(*changes.undelete_profile(deleted.id).both) == before
    assert changes.deleted_profiles() == ()


def test_restoring_swaps_the_models_and_their_reports(ana):
    path = ana.model_path("p300")
    stored.store_model(load_model(NEW), path)
    new = path.read_bytes()
    ana.report_path("p300").write_text("the new report")
    for model, report in ((OLD.read_bytes(), "the old report"), (new, "the new report")):
        (earlier,) = stored.earlier_models(ana, ("p300",))
        stored.restore_model(ana, earlier)
        assert (path.read_bytes(), ana.report_path("p300").read_text()) == (model, report)


def test_a_model_that_cannot_be_kept_is_not_replaced(ana):
    (ana.folder / stored.EARLIER).touch()
    with pytest.raises(BciRobotError):
        stored.store_model(load_model(NEW), ana.model_path("p300"))
    assert ana.model_path("p300").read_bytes() == OLD.read_bytes()


def test_the_calibrate_command_keeps_a_profiles_model(ana, tmp_path):
    write_recording(synthetic.calibration("p300"), tmp_path / "day.fif")
    words = ["calibrate", tmp_path / "day.fif", "--method", "lda", "-o", ana.model_path("p300")]
    assert main(list(map(str, words))) == 0
    (earlier,) = stored.earlier_models(ana, ("p300",))
    assert (ana.folder / stored.EARLIER / earlier.id).read_bytes() == OLD.read_bytes()
    assert load_model(ana.model_path("p300")).method == "lda"


def test_a_failed_check_follows_the_model_until_it_passes(ana):
    path, info = ana.model_path("p300"), load_model(OLD).info

    def after_a_restart(profile=ana, given_path=None):
        given = {"p300": load_model(given_path)} if given_path else {}
        models = ProfileModels(("p300",), given, [given_path] * bool(given_path))
        models.load(profile, info)
        return models

    after_a_restart().note_check(ana, "p300", passed=False)
    assert after_a_restart().complete and not after_a_restart().may_drive
    assert not after_a_restart(Profile.of(""), path).may_drive  # start --model
    assert not after_a_restart(ana, OLD).may_drive  # a copy of it

    models = after_a_restart()
    models.adopt(ana, load_model(NEW))
    assert models.may_drive and after_a_restart().may_drive
    models.restore(ana, models.earlier(ana)[0].id)
    assert not after_a_restart().may_drive
    after_a_restart().note_check(ana, "p300", passed=True)
    assert after_a_restart().may_drive
    with pytest.raises(BciRobotError, match="needs the channels"):
        models.load(ana, StreamInfo(("A1", "A2"), 250.0))


def test_a_stored_deleted_profile_comes_back_with_its_earlier_model_and_failed_check():
    shutil.copytree(FORMATS / "deleted-profiles-v1", data_folder() / "deleted-profiles")
    (deleted,) = changes.deleted_profiles()
    profile = changes.undelete_profile(deleted.id)
    (earlier,) = stored.earlier_models(profile, ("ssvep",))
    assert (profile.name, earlier.made, earlier.failed) == ("Ana", "2026-12-25T00:33", True)
    assert load_model(profile.model_path("ssvep")).method == "fbcca"
    stored.restore_model(profile, earlier)
    assert load_model(profile.model_path("ssvep")).method == "cca"
