"""A second loop on the same memory stands for restarted nodes, or a host after a power cut."""

import shutil
from pathlib import Path

import pytest

from bci_robot.cli import main
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.messages.dialogue import Alarm, AlarmStatus, DialogueStatus, Speech
from bci_robot.messages.eeg import Connect
from bci_robot.messages.errands import TaskRequest, TaskResult
from bci_robot.messages.setup import SetupAction, SetupStatus
from bci_robot.setup.profiles import Profile
from bci_robot.stack.demo import demo_settings, with_models
from bci_robot.stack.in_process import make_loop
from bci_robot.stack.resumption import resumed_settings
from bci_robot.stack.run_memory import Memo, RunMemory, lasting_memory
from tests.support import Tap

STORED = Path(__file__).parents[1] / "formats" / "last-run-v1"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    asked = Settings(simulation={"ask": ["kitchen"], "strength": 3})
    return with_models(demo_settings(asked, True, False), tmp_path_factory.mktemp("models"))


@pytest.fixture
def settings(demo, tmp_path, data_folder):
    """Nothing names the user, the board or the model: a carer chooses those on the page."""
    stored = Profile.of("Zoë").wearing("simulated").model_path("p300")
    stored.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(demo.models[0], stored)
    return changed(demo, {"models": (), "eeg.board": "", "run_folder": str(tmp_path / "run")})


def first_run(settings, *last_words):
    with make_loop(settings) as loop:
        for message in (SetupAction("user", "Zoë"), Connect("simulated"), SetupAction("use")):
            loop.publish(message)
            loop.run(0.5)
        loop.publish(*last_words)


def next_run(settings, seconds, *first_words):
    tap = Tap(Alarm, AlarmStatus, DialogueStatus, SetupStatus, Speech, TaskRequest, TaskResult)
    with make_loop(settings, extra=[tap]) as loop:
        loop.publish(*first_words)
        loop.run(seconds, lambda: tap.of(TaskResult))
    return tap


def test_the_person_is_back_at_wake_with_their_board_and_model(settings):
    first_run(settings)
    tap = next_run(settings, 300)
    assert [each.state for each in tap.of(DialogueStatus)][:2] == ["setting_up", "asleep"]
    assert tap.of(SetupStatus)[-1].user == "Zoë (simulated)"
    assert [each.outcome for each in tap.of(TaskResult)] == ["succeeded"]
    assert Alarm(True) not in tap.of(Alarm)


def test_a_person_whom_a_carer_took_out_of_use_stays_out(settings):
    first_run(settings, SetupAction("cancel"))
    assert next_run(settings, 5).of(SetupStatus)[-1].step == "electrodes"


def test_an_alarm_sounds_on_unless_a_carer_has_ended_it_meanwhile(settings):
    first_run(settings, Alarm(True))
    tap = next_run(settings, 10)
    assert tap.of(Alarm)[-1].active and any(each.urgent for each in tap.of(Speech))
    assert Alarm(True) not in next_run(settings, 10, Alarm(False)).of(Alarm)
    assert Alarm(True) not in next_run(settings, 10).of(Alarm)


def test_an_alarm_keeps_its_cause(settings):
    RunMemory(Path(settings.run_folder)).write(
        "dialogue", Memo(causes=("eeg", "of a later release"))
    )
    assert next_run(settings, 10).of(AlarmStatus)[-1].causes == ("eeg",)


def test_help_is_called_if_the_headset_never_returns(settings):
    first_run(settings)
    (Path(settings.run_folder) / "acquisition.json").unlink()
    assert next_run(changed(settings, {"alarm.unreadable_s": 30}), 160).of(Alarm) == [Alarm(True)]


def test_a_board_that_would_not_open_is_not_kept(settings):
    first_run(settings, Connect("no_such_board"))
    assert resumed_settings("acquisition", settings).eeg.board == "simulated"


@pytest.mark.parametrize("content", [b"", b"{", b"\xff\x00", b'{"version": 2}', b"[]"])
def test_a_damaged_memory_is_an_empty_one(tmp_path, content):
    (tmp_path / "decoder.json").write_bytes(content)
    assert RunMemory(tmp_path).read("decoder") == Memo()


def test_two_runs_at_once_do_not_share_a_memory(data_folder):
    with lasting_memory() as first, lasting_memory() as second:
        assert first.folder.is_relative_to(data_folder) and second != first


@pytest.mark.parametrize(
    ("words", "resumes"),
    [
        (["--resume"], True),
        (["--resume", "--user", "Zoë"], True),
        ([], False),
        (["--resume", "--user", "Max"], False),
    ],
)
def test_start_resumes_the_stored_run_only_when_asked_and_for_the_same_person(
    words, resumes, data_folder, monkeypatch
):
    shutil.copytree(STORED, data_folder / "last-run", dirs_exist_ok=True)
    ran = []
    monkeypatch.setattr("bci_robot.cli.start.run_stack", lambda settings, _: ran.append(settings))
    assert main(["start", "--no-ros", *words]) == 0
    decoder = resumed_settings("decoder", ran[0])
    kept = (decoder.user, decoder.caution, decoder.eeg.serial_port)
    assert (kept == ("Zoë", "careful", "/dev/ttyUSB0")) == resumes
    memory = RunMemory(Path(ran[0].run_folder))
    assert memory.read("stimulus").consent == bool(memory.read("dialogue").causes) == resumes
