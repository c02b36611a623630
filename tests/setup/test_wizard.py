"""The guided set-up, with the real nodes in simulated time."""

import math
import shutil
import stat
from dataclasses import replace
from pathlib import Path

import pytest

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.decoders.model import calibrate, load_model
from bci_robot.decoders.offline import decode
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.messages.decoding import Decision, Verdict
from bci_robot.messages.dialogue import DialogueStatus
from bci_robot.messages.eeg import Connect, StreamInfo
from bci_robot.messages.setup import SetupAction, SetupStatus
from bci_robot.messages.stimulus import Round
from bci_robot.recordings.files import read_recording
from bci_robot.setup.profiles import Profile, known_users
from bci_robot.sim.person.eeg import SimulatedEeg
from bci_robot.stack import acquisition
from bci_robot.stack.in_process import make_loop
from bci_robot.study.log_reader import log_folders, read_sessions
from bci_robot.study.logged_recordings import logged_calibration
from tests.support import Tap

USER = "Zoë / 李"
REHEARSAL = f"{USER} (simulated)"


class Day:
    def __init__(self, **changes):
        simulated = {"simulation.speed": 5, "simulation.unpaced": True, "page.serve": False}
        settings = changed(Settings(), simulated | {"stimulus.timing": "virtual"} | changes)
        self.tap = Tap(SetupStatus, Verdict, DialogueStatus, Decision, Round)
        self.loop = make_loop(settings, extra=[self.tap])

    def __enter__(self):
        self.loop.__enter__().publish(SetupAction("user", USER), Connect("simulated"))
        return self.reach("electrodes")

    def __exit__(self, *_):
        self.loop.__exit__()

    @property
    def status(self):
        return self.tap.of(SetupStatus)[-1]

    @property
    def quality(self):
        return self.tap.of(Verdict)[-1].quality

    def reach(self, step, seconds=900):
        self.loop.run(0.5)
        assert self.loop.run(seconds, until=lambda: self.status.step == step), self.status
        return self

    def click(self, action):
        assert action in self.status.actions
        self.loop.publish(SetupAction(action))
        return self


@pytest.fixture(scope="module")
def first_day(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first-day")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BCI_ROBOT_DATA", str(folder))
        with Day(**{"simulation.strength": 2}) as day:
            assert "use" not in day.status.actions
            day.click("calibrate").reach("verdict").loop.run(1)
    return folder, day


@pytest.fixture
def calibrated(first_day, data_folder, monkeypatch):
    monkeypatch.setattr("bci_robot.evaluation.report.write_report", lambda *_: None)  # slow
    shutil.copytree(first_day[0], data_folder)
    return first_day[1]


def test_calibration_ends_early_and_the_next_day_needs_only_a_check(calibrated):
    assert calibrated.quality.usable
    assert calibrated.quality.n_trials < 20
    assert "<html" in Path(calibrated.tap.of(Verdict)[-1].report).read_text(encoding="utf-8")
    assert known_users() == (USER,)
    assert not Profile.of(USER).folder.exists()
    assert Profile.of(REHEARSAL).last_board() == {"board": "simulated"}
    for path in Profile.of(REHEARSAL).folder.rglob("*"):
        assert not path.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO), path

    with Day(**{"simulation.strength": 2, "simulation.seed": 5}) as day:
        day.click("check").reach("verdict", seconds=60)
        assert (day.quality.usable, day.quality.n_trials) == (True, 3)
    with Day(**{"simulation.strength": 0}) as day:
        assert not day.click("check").reach("verdict").quality.usable


def test_a_failed_calibration_says_why_and_keeps_the_old_model(calibrated):
    before = Profile.of(REHEARSAL).model_path("p300").read_bytes()
    with Day(**{"simulation.strength": 0}) as day:
        day.click("calibrate").reach("verdict")
        assert not day.quality.usable
        assert "electrodes" in day.quality.cause
    assert Profile.of(REHEARSAL).model_path("p300").read_bytes() == before


def test_recalibration_needs_no_hands(calibrated):
    with Day(**{"simulation.strength": 2, "simulation.ask": "recalibrate,kitchen"}) as day:
        day.click("use").reach("calibrating").reach("use")
        assert day.loop.run(120, until=lambda: day.tap.of(DialogueStatus)[-1].state == "executing")


def test_a_day_s_recording_replays_to_the_same_decisions(calibrated):
    with Day(**{"simulation.strength": 2, "simulation.ask": "kitchen,drink:no,say:hi"}) as day:
        day.click("use").loop.run(150)
    (model,) = Profile.of(REHEARSAL).recordings.glob("*.p300.model")
    recording = read_recording(str(model).replace(".p300.model", ".bcirec"))
    rows = decode(load_model(model), recording)
    live = [decision.choice for decision in day.tap.of(Decision) if decision.choice]
    assert len(live) >= 6
    assert [row.choice for row in rows if row.choice] == live


def test_a_silent_board_darkens_calibration_which_then_carries_on(monkeypatch):
    with Day(**{"simulation.strength": 2}) as day:
        day.click("calibrate").loop.run(20)
        read = SimulatedEeg.read
        with monkeypatch.context() as silence:
            silence.setattr(SimulatedEeg, "read", lambda self, now_s: read(self, now_s)[:0])
            day.loop.run(1)
            assert not day.tap.of(Round)[-1].options
        assert day.reach("verdict").quality.usable


def test_cancel_goes_dark():
    with Day() as day:
        day.click("calibrate").loop.run(5)
        assert day.tap.of(Round)[-1].options
        day.click("cancel").loop.run(30)
        assert (day.status.step, day.tap.of(Round)[-1].options) == ("electrodes", ())


@pytest.mark.parametrize("name", ["../up", ".", "a\\b:c", "50%41"])
def test_a_name_stays_inside_the_users_folder(name, data_folder):
    profile = Profile.of(name)
    profile.remember_board(Connect("cyton"))
    assert profile.folder.resolve().parent == (data_folder / "users").resolve()
    assert known_users() == (name,)


def test_a_stream_that_the_model_does_not_fit_leads_back_to_the_electrodes(calibrated):
    with Day() as day:
        day.click("use").loop.publish(StreamInfo(("A1", "A2"), 250.0))
        assert (day.status.step, "use" in day.status.actions) == ("electrodes", False)
        assert day.status.note


def test_a_fit_that_breaks_is_a_verdict_and_no_crash(monkeypatch):
    monkeypatch.setattr("bci_robot.setup.calibration.calibrate", lambda *_: 1 / 0)
    with Day() as day:
        assert "ZeroDivisionError" in day.click("calibrate").reach("verdict").quality.cause


def test_no_simulated_participant_answers_for_a_real_one(tmp_path):
    real = {"user": "ana", "eeg.board": "cyton", "run_folder": str(tmp_path), "study_block": "{}"}
    built = acquisition.build(changed(Settings(), real))
    assert not [each for each in built if type(each).__module__.startswith("bci_robot.sim")]


def test_after_a_failed_second_part_only_that_is_asked_for_again(monkeypatch):
    def first_fits(recordings, method):
        return calibrate(recordings, method) if recordings[0].flashes else 1 / 0

    second = paradigm_named("ssvep")
    monkeypatch.setattr(second, "calibration", replace(second.calibration, fewest=1, most=1))
    monkeypatch.setattr("bci_robot.setup.calibration.calibrate", first_fits)
    monkeypatch.setattr("bci_robot.evaluation.report.write_report", lambda *_: None)
    with Day(paradigm="hybrid", **{"simulation.strength": 3}) as day:
        day.click("calibrate").reach("briefing").reach("verdict")  # its rest ends by itself
        assert "use" not in day.status.actions
        assert [part.paradigm for part in day.click("brief").status.parts] == ["ssvep"]
    logged = logged_calibration(Profile.of(REHEARSAL), "p300", math.inf)
    assert len(logged.trials) == day.tap.of(Verdict)[0].quality.n_trials


def test_a_profile_that_is_being_recorded_to_can_be_renamed_and_deleted(calibrated):
    with Day() as day:
        day.loop.run(2)
        day.loop.publish(SetupAction("rename", "Bo", USER))
        day.loop.run(5)
        assert (day.status.user, known_users()) == ("Bo (simulated)", ("Bo",))
        assert "use" in day.status.actions
        day.loop.publish(SetupAction("delete", profile="Bo"))
        day.loop.run(5)
        assert "Bo" not in known_users() and "calibrate" not in day.status.actions
        day.loop.publish(SetupAction("undelete", day.status.deleted[0].id))
    sessions = read_sessions(log_folders("Bo"))
    recordings = {path for session in sessions for path in session.recordings}
    assert len(recordings) >= 3 and all(read_recording(path).data_uv.size for path in recordings)
