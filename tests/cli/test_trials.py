"""Whole experiments: the real firmware, and a person who sees only its pins."""

import os
import signal
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

from bci_robot.cli import main
from bci_robot.config.settings import Settings
from bci_robot.decoders.ssvep.paradigm import PARADIGM
from bci_robot.messages.stimulus import DisplayStatus, FlickerConsent
from bci_robot.recordings.files import read_recording
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.loop import Loop
from bci_robot.selection.readiness import Readiness
from bci_robot.sim.leds.board import SimulatedBoard
from bci_robot.stack.trials import simulated_rig
from bci_robot.study import trials
from bci_robot.study.trials import Experimenter, plan_trials
from tests.display.leds.bench import dark_since_s, require_simulator

LIGHTS_HZ = (7.5, 12.0, 13.5)
SETTINGS = Settings(
    stimulus={"frequencies_hz": LIGHTS_HZ}, eeg={"board": "simulated"}, simulation={"strength": 8}
)
QUICK = "--board simulated --frequencies 7.5,12,13.5 --seconds 2 --set simulation.strength=8"
AS_CUED = {"7.5Hz": {7.5}, "12Hz": {12.0}, "13.5Hz": {13.5}, "idle": {None}}


def responses(recording):
    """For each cue, the frequencies that stood out at Oz."""
    found = {}
    rate_hz, oz_uv = recording.info.rate_hz, recording.data_uv[recording.info.channels.index("Oz")]
    for trial in recording.trials:
        samples = round(trial.onset_s * rate_hz) + np.arange(round(2 * rate_hz))
        waves = np.exp(2j * np.pi * np.outer(LIGHTS_HZ, samples) / rate_hz)
        amplitudes_uv = 2 * np.abs(waves @ oz_uv[samples]) / len(samples)
        strongest = LIGHTS_HZ[amplitudes_uv.argmax()] if amplitudes_uv.max() > 6 else None
        found.setdefault(trial.target, set()).add(strongest)
    return found


def experiment(board):
    experimenter = Experimenter(
        plan_trials(PARADIGM.cued_trial(SETTINGS), 1, 2, seed=0), lambda line: None
    )
    readiness = Readiness(("leds",), 1.0)
    components = [*simulated_rig(SETTINGS, board), readiness, experimenter, experimenter.run]
    return experimenter, Loop(components)


def test_trials_are_balanced_in_every_block_and_shuffled_by_the_seed():
    def cues(seed):
        return [trial.cue for trial in plan_trials(PARADIGM.cued_trial(SETTINGS), 6, 5, seed)]

    blocks = np.reshape(cues(1), (6, 4))
    assert all(set(block) == set(AS_CUED) for block in blocks)
    assert len({tuple(block) for block in blocks}) > 1
    assert cues(1) == cues(1) != cues(2)


@pytest.mark.parametrize(
    "lights",
    [pytest.param("--leds simulated", marks=pytest.mark.firmware), "--on screen --headless"],
)
def test_a_whole_run_ends_with_a_recording_and_a_report(tmp_path, lights):
    if "leds" in lights:
        require_simulator()
    words = ["trials", *QUICK.split(), *lights.split(), "--repeats", "2", "-o", str(tmp_path)]
    assert main(words) == 0
    recording = read_recording(tmp_path / "trials_raw.fif")
    assert Counter(trial.target for trial in recording.trials) == dict.fromkeys(AS_CUED, 2)
    # The screen's person has lapses of attention.
    seen = {cue: found - {None} or found for cue, found in responses(recording).items()}
    assert seen == AS_CUED
    assert "13.5" in (tmp_path / "report.html").read_text()
    (journal,) = tmp_path.glob("*.bcirec")
    assert len(read_recording(journal).trials) == 8
    assert main(words) == 1, "an earlier run must not be overwritten"


@pytest.mark.firmware
def test_wrong_wiring_gives_a_wrong_result():
    require_simulator()
    # LEDs 1 and 2 are swapped, and LED 3 is on a pin that nothing drives.
    experimenter, loop = experiment(SimulatedBoard(boot_s=0.1, wiring=(5, 3, 4)))
    with loop:
        loop.publish(FlickerConsent(True))
        assert loop.run(60)
    seen = responses(experimenter.builder.recording())
    assert seen == {"7.5Hz": {12.0}, "12Hz": {7.5}, "13.5Hz": {None}, "idle": {None}}


@pytest.mark.firmware
def test_a_trial_cut_by_a_pulled_cable_is_repeated_and_a_key_ends_the_run_in_the_dark():
    require_simulator()
    board = SimulatedBoard(boot_s=0.1)
    experimenter, loop = experiment(board)
    with loop:
        loop.publish(FlickerConsent(True))
        assert loop.run(20, until=lambda: len(board.edges) > 20)
        board.unplug()
        loop.run(1)
        board.plug()
        assert loop.run(20, until=lambda: experimenter.run.n_done == 1)
        loop.run(3)
        assert dark_since_s(board) > loop.now_s - 0.1
        pressed_s = loop.now_s
        loop.publish(FlickerConsent(False))
        assert loop.run(0.2)
        board.tick(loop.now_s + 0.1)
        board.tick(loop.now_s + 0.2)
    assert dark_since_s(board) < pressed_s + 0.11
    (trial,) = experimenter.builder.recording().trials
    assert (trial.target, trial.duration_s) == (experimenter.run.trials[0].cue, 2)


def test_waiting_for_the_lights_ends_and_names_the_cause():
    experimenter = Experimenter(
        plan_trials(PARADIGM.cued_trial(SETTINGS), 1, 2, 0), lambda line: None
    )
    with Loop([experimenter]) as loop, pytest.raises(BciRobotError, match=r"No trial.*unplugged"):
        loop.publish(DisplayStatus("leds", False, "It was unplugged."))
        loop.run(trials.PATIENCE_S + 1)


def test_sigterm_keeps_the_finished_trials(tmp_path):
    words = [*QUICK.split(), "--headless", "--repeats", "50", "-o", tmp_path]
    command = [sys.executable, "-m", "bci_robot", "trials", *words]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("Trial 3 "))
        os.kill(process.pid, signal.SIGTERM)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130
    assert len(read_recording(tmp_path / "trials_raw.fif").trials) >= 2


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "--board"),
        ("--board simulated --repeats 0", "--repeats"),
        ("--board simulated --seconds nan", "--seconds"),
        ("--board simulated --frequencies 8,9", "frequencies_hz"),
        ("--board synthetic --leds simulated", "real headset"),
        ("--board simulated --leds ./absent", "not acknowledged"),
    ],
)
def test_a_mistake_ends_in_one_line_that_names_it(capsys, words, cause):
    assert main(["trials", *words.split()]) == 1
    assert cause in capsys.readouterr().err.splitlines()[-1]
