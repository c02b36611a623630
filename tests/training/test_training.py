"""Whole sessions in simulated time."""

import shlex

import numpy as np
import pytest

from bci_robot.cli import main
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.decoders.imagery.online import OnlineCsp
from bci_robot.decoders.model import load_model
from bci_robot.messages.errands import Stop
from bci_robot.messages.setup import InputStatus
from bci_robot.messages.stimulus import Onset
from bci_robot.recordings.files import read_recording
from bci_robot.runtime.errors import BciRobotError
from bci_robot.setup.profiles import Profile
from bci_robot.sim.person.eeg import SimulatedEeg
from bci_robot.sim.person.virtual_screen import ReadyDisplays
from bci_robot.stack.training import training_loop
from bci_robot.study.history import training_days
from bci_robot.study.log_reader import read_sessions
from bci_robot.training.paddle import Court
from bci_robot.training.plan import AfterResult, Plan, TrainingStatus
from bci_robot.training.practice import Bars, Practice
from tests.support import ROOT, Tap

KEEN = {"simulation.strength": 3, "simulation.lapse_share": 0}
HEADLESS = {"eeg.board": "simulated", "simulation.unpaced": True, "page.serve": False, **KEEN}
SIMULATED = ["--board", "simulated", "--headless", *(f"--set={k}={v}" for k, v in KEEN.items())]


def session(plan, *extra, **changes):
    return training_loop(changed(Settings(), HEADLESS | changes), plan, extra=extra)


def test_practice_gives_a_half_and_a_whole_bar_and_a_forgetting_hit_rate():
    tap = Tap(Bars, Onset)
    loop, _ = session(Plan(n_trials=20, classifier="knn_7", seed=0), tap)
    with loop:
        loop.run()
    hits = tap.of(Bars)[-1].hits
    assert hits[:2] == (None, None) and sum(hits[10:]) >= 9
    rate = 0.5
    for hit in hits[2:]:
        rate = 0.9 * rate + 0.1 * hit
    assert tap.of(Bars)[-1].hit_rate == pytest.approx(rate)
    onsets_s = [onset.time_s for onset in tap.of(Onset)]
    assert np.diff(onsets_s) == pytest.approx(6, abs=0.3)
    last = [(s - onsets_s[-1], b) for s, b in tap.timed if getattr(b, "trial", 0) == 20]
    assert next(s for s, bars in last if bars.half) == pytest.approx(1.5, abs=0.2)
    assert next(s for s, bars in last if bars.whole) == pytest.approx(4, abs=0.2)


def test_dead_channels_are_done_without_and_a_trial_with_no_signal_is_not_judged():
    eeg, practice = SimulatedEeg(strength=3), Practice(21, 3.0, OnlineCsp())
    eeg.open(0.0)
    for trial in range(21):
        cue, onset_s = ("left", "right")[trial % 2], 4.0 * trial
        eeg.imagine(cue, onset_s, onset_s + 3)
        practice.begin(cue, onset_s, 250.0)
        (chunk,) = eeg.read(onset_s + 4)
        chunk.data_uv[0], chunk.data_uv[7] = np.nan, 187_500.0
        if trial == 20:
            chunk.data_uv[:, 200:400] = np.nan
        assert practice.push(chunk)
    assert sum(practice.scene.hits[12:20]) >= 7 and practice.scene.hits[20] is None


def test_with_no_page_in_sight_all_stands_still_and_the_trial_is_repeated(monkeypatch):
    tap = Tap(Court, Onset)
    loop, trainer = session(Plan("paddle", n_trials=20, seed=0), tap)

    def look_away(seconds):
        with monkeypatch.context() as patch:
            patch.setattr(ReadyDisplays, "tick", lambda *_: ())
            loop.run(1.5)
            shown = len(tap.timed)
            loop.run(seconds)
            assert len(tap.timed) == shown

    with loop:
        assert loop.run(60, until=lambda: len(tap.of(Onset)) == 3)
        look_away(10)
        assert loop.run(200, until=lambda: tap.of(Court))
        assert len(tap.of(Onset)) == 21 and len(trainer.practice.scene.hits) == 20
        assert loop.run(60, until=lambda: tap.of(Court)[-1].ball.y < 0.9)
        look_away(10)
        assert loop.run(60, until=lambda: tap.of(Court)[-1].returns)
        with pytest.raises(BciRobotError, match="No page showed the training"):
            look_away(310)


def test_the_stop_button_ends_it():
    loop, _ = session(Plan(seed=0))
    with loop:
        assert not loop.run(12)
        loop.publish(Stop("page"))
        assert loop.run(0.5)


def test_each_go_is_logged_and_a_result_that_nobody_answers_ends_with_the_eeg():
    tap, profile = Tap(TrainingStatus), Profile.of("")
    plan = Plan("speller", n_trials=20, seed=0, asks_again=True)
    settings = changed(Settings(), HEADLESS)
    loop, trainer = training_loop(settings, plan, keys="e", extra=[tap], profile=profile)

    def ending():
        return tap.of(TrainingStatus)[-1].ending

    with loop:
        for _ in range(2):
            assert loop.run(400, until=ending) and ending() == "finished"
            assert not loop.run(20)
            loop.publish(AfterResult(again=True))
            loop.run(1)
        loop.publish(InputStatus(False, "eeg"))
        assert loop.run(310, until=ending) and ending() == "no_eeg" and "headset" in trainer.failure
        assert not loop.run(290) and loop.run(20)
    (day,) = training_days(read_sessions([profile.log]))
    assert day["texts"] == ["e", "e"]


def test_practice_is_recorded_for_calibrate_and_later_games_use_its_model(capsys):
    assert main(["train", "--trials", "20", *SIMULATED]) == 0
    told = capsys.readouterr()
    assert "Practised 20 of 20 trials" in told.out and "Calibration: usable" in told.out
    profile = Profile.of("").wearing("simulated")
    (path,) = profile.recordings.iterdir()
    trials = read_recording(path).trials
    assert sorted(trial.target for trial in trials) == ["left"] * 10 + ["right"] * 10
    assert not Profile.of("").folder.exists()

    stored = profile.model_path("imagery").read_bytes()
    assert main(["train", "speller", "--spell", "Ox<n", *SIMULATED]) == 0
    assert capsys.readouterr().out.startswith('Spelled: "on"')
    assert main(["train", "paddle", "--trials", "18", "--minutes", "2.4", *SIMULATED]) == 0
    assert "Returns in each game: 3." in capsys.readouterr().out
    assert profile.model_path("imagery").read_bytes() == stored
    played = sorted(profile.recordings.glob("*.imagery.model"))
    assert sorted(each.read_bytes() == stored for each in played) == [False, True]

    other = ROOT / "tests" / "formats" / "models" / "ssvep-default-1.bci"
    assert main(["train", "paddle", "--model", str(other), *SIMULATED]) == 1
    assert "need an imagery model" in capsys.readouterr().err
    own = ["--user", "other", "--model", str(profile.model_path("imagery"))]
    assert main(["train", "speller", "--spell", "e", *own, *SIMULATED]) == 0
    assert capsys.readouterr().out.startswith('Spelled: "e"')

    advised = shlex.split(told.err.rpartition("bci-robot ")[2])
    assert main([*advised, "--method", "csp"]) == 0
    assert load_model(profile.model_path("imagery")).method == "csp"


def test_no_game_is_played_on_a_signal_that_says_nothing(capsys):
    assert main(["train", "paddle", "--trials", "12", *SIMULATED, "--set=simulation.strength=0"])
    told = capsys.readouterr()
    assert "not usable" in told.out and "Returns" not in told.out and "Practise again" in told.err
    assert not Profile.of("").wearing("simulated").model_path("imagery").exists()


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("", "Add --board"),
        ("--board cyton --headless", "needs the page"),
        ("--trials 7", "--trials 8"),
        ("--seconds nan", "from 2.5 to 10"),
        ("--minutes 3", "ends a game"),
        ("--board simulated --headless --classifier svm", "svm_gaussian"),
        ("--board simulated --headless --model m.model", "its own model"),
        ("paddle --board simulated --headless --model absent.model", "absent.model"),
        ("paddle --board simulated --headless --spell hi", "train speller"),
        ("speller --board simulated --headless --spell año", "for undo"),
    ],
)
def test_a_mistake_is_named_with_its_fix(words, advice, capsys, data_folder):
    assert main(["train", *words.split()]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert advice in line and not data_folder.exists()
