"""The whole stack under random faults. `benchmarks/long_day.py` does the same for a day."""

import math
import shutil
from ctypes.util import find_library

import pytest

from bci_robot.config.settings_file import changed
from bci_robot.messages.errands import GateStatus, TaskRequest, TaskResult
from bci_robot.messages.navigation import BaseVelocity
from bci_robot.messages.stimulus import Round
from bci_robot.robot.gate import Gate
from bci_robot.runtime.loop import Loop
from bci_robot.selection.readability import ReadabilityJudge
from benchmarks.long_day import day_settings
from benchmarks.promises import chaotic_loop
from tests.support import Tap, require


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    changes = {"simulation.speed": 2, "simulation.strength": 2, "record": False}
    return day_settings(tmp_path_factory.mktemp("models"), **changes)


def test_the_robot_never_moves_without_a_confirmed_goal_and_a_live_heartbeat(settings):
    loop, chaos, watch = chaotic_loop(settings, every_s=8, seed=1)
    with loop:
        loop.run(600)
    assert watch.violations == []
    assert chaos.scripted_user.diary.wrong_errands == 0
    assert chaos.injected.total() > 30
    assert watch.moving_s > 10


def test_the_watch_notices_when_the_gate_is_stuck_open(settings, monkeypatch):
    def stuck_open(gate, now_s):
        gate._status = GateStatus(True)
        return ()

    monkeypatch.setattr(Gate, "_review", stuck_open)
    loop, chaos, watch = chaotic_loop(settings, math.inf, seed=0)
    with loop:
        assert loop.run(120, until=lambda: watch.moving_s > 1)
        chaos.hold("down tasks", 5)
        loop.run(5)
    assert watch.violations


@pytest.mark.firmware
@pytest.mark.parametrize("guarded", [True, False])
def test_leds_never_light_without_a_live_host(tmp_path, monkeypatch, guarded):
    require(shutil.which("avr-gcc") and find_library("simavr"), "avr-gcc and libsimavr-dev")
    if not guarded:
        monkeypatch.setattr("bci_robot.display.leds.presenter._HEARTBEAT_S", math.inf)
    leds = {"paradigm": "ssvep", "leds.port": "simulated", "simulation.speed": 1, "record": False}
    loop, chaos, watch = chaotic_loop(day_settings(tmp_path, **leds), math.inf, seed=3)
    with loop:
        assert loop.run(30, until=lambda: watch.n_led_edges > 5)
        chaos.hold("down dialogue", 5)
        loop.run(5)
        chaos.every_s = 4
        loop.run(60 * guarded)
    assert (watch.violations == []) == guarded


def test_a_silent_board_pauses_robot_and_lights_within_a_second_and_both_carry_on(settings):
    loop, chaos, _ = chaotic_loop(changed(settings, {"simulation.speed": 1}), math.inf, seed=0)
    tap = Tap(BaseVelocity, Round, TaskRequest, TaskResult)
    loop = Loop([*loop.components, tap])

    def driving():
        return any(each.linear_m_s for each in tap.of(BaseVelocity)[-1:])

    def flashing():
        return bool(tap.of(Round)[-1].options)

    with loop:
        assert loop.run(90, until=lambda: driving() and flashing())
        chaos.hold("eeg silent", 4)
        loop.run(1)
        assert not loop.run(2, until=lambda: driving() or flashing())
        assert loop.run(10, until=lambda: driving() and flashing())
        assert len(tap.of(TaskRequest)) == 1 and not tap.of(TaskResult)


@pytest.mark.parametrize("node_name", ["dialogue", "decoder"])
def test_a_lost_offer_or_answer_does_not_hang_the_dialogue(settings, node_name):
    loop, chaos, watch = chaotic_loop(settings, math.inf, seed=0)
    with loop:
        assert loop.run(120, until=lambda: watch.outcomes.total() > 0)
        loop.run(4 if node_name == "dialogue" else 1)  # choosing, or about to be
        chaos.hold(f"down {node_name}", 40)
        assert loop.run(200, until=lambda: watch.outcomes.total() > 1)


@pytest.fixture
def coarse(settings, tmp_path):
    changes = {"simulation.speed": 10, "run_folder": str(tmp_path), "alarm.unreadable_s": 20}
    return changed(settings, changes)


def headset_falls_off(settings, restarted=""):
    """While the robot drives. A node may then crash with the alarm sounding."""
    loop, chaos, watch = chaotic_loop(settings, math.inf, seed=0)
    with loop:
        assert loop.run(120, until=lambda: watch.moving_s > 1)
        chaos.hold("signal headset_off_quiet", 80)
        loop.run(45)
        if restarted:
            chaos.hold(f"restart {restarted}", 3)
        loop.run(30)
    return " ".join(watch.violations), loop.components[0].alarms


@pytest.mark.parametrize("restarted", ["acquisition", "decoder", "dialogue"])
def test_a_headset_that_falls_off_halts_the_robot_and_calls_through_a_restart(coarse, restarted):
    violations, alarms = headset_falls_off(coarse, restarted)
    assert not violations and alarms["signal"] == 1


def test_the_watch_notices_a_robot_that_drives_on_and_calls_nobody(coarse, monkeypatch):
    monkeypatch.setattr(ReadabilityJudge, "cause", "")
    violations, _ = headset_falls_off(coarse)
    assert "driven on with signal" in violations and "no alarm" in violations


def test_the_watch_notices_an_alarm_that_a_restart_silences(coarse):
    violations, _ = headset_falls_off(
        changed(coarse, {"run_folder": "", "alarm.unreadable_s": 30}), "dialogue"
    )
    assert "silenced the alarm" in violations
