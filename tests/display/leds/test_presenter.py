"""Rounds on the LED board, judged by the pins."""

from dataclasses import replace

import numpy as np
import pytest

from bci_robot.config.settings import Settings
from bci_robot.messages.errands import Heartbeat
from bci_robot.messages.stimulus import (
    DisplayStatus,
    Flash,
    FlashPlan,
    FlickerConsent,
    Onset,
    Option,
    Round,
    Slot,
)
from bci_robot.runtime.component import Component
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.loop import Loop
from bci_robot.sim.leds.chip import LED_PINS, SYNC_PIN
from bci_robot.stack.leds import build
from tests.display.leds.bench import dark_since_s, grid_fit, require_simulator, rises_s
from tests.support import Tap

pytestmark = pytest.mark.firmware

SSVEP = Round(
    1,
    "ssvep",
    tuple(map(Option, ("7.5Hz", "8.57Hz", "13Hz"))),
    "leds",
    max_s=30,
    stimulus="flicker",
)
P300 = Round(1, "p300", tuple(Option(str(i)) for i in range(6)), "leds", lead_s=0.2, max_s=30)


class Heart(Component):
    publishes = (Heartbeat,)
    period_s = 0.1
    beating = True

    def tick(self, now_s):
        return [Heartbeat()] * self.beating


@pytest.fixture
def stack():
    require_simulator()
    presenter, board = build(Settings(leds={"port": "simulated"}))
    heart, tap = Heart(), Tap(Onset, Flash, DisplayStatus)
    with Loop([presenter, board, heart, tap]) as loop:
        loop.board, loop.presenter, loop.heart, loop.tap = board, presenter, heart, tap
        loop.run(5)
        yield loop


@pytest.fixture
def ready(stack):
    stack.publish(FlickerConsent(True))
    assert stack.tap.of(DisplayStatus)[-1] == DisplayStatus("leds", True)
    stack.tap.timed.clear()
    return stack


def test_nothing_lights_before_the_warning_is_acknowledged(stack):
    stack.publish(replace(SSVEP, cue="13Hz", lead_s=0.5))
    stack.run(1)
    assert not stack.board.edges
    assert "seizure warning" in stack.tap.of(DisplayStatus)[-1].problem


def test_a_round_is_still_for_its_lead_then_flickers_for_its_length(ready):
    asked_s = ready.now_s
    ready.publish(replace(SSVEP, lead_s=0.5, max_s=2))
    ready.run(3)
    (onset,) = ready.tap.of(Onset)
    assert onset.time_s == pytest.approx(rises_s(ready.board)[0], abs=1e-3)
    assert onset.time_s - asked_s == pytest.approx(0.5, abs=0.03)
    assert 1.9 < dark_since_s(ready.board) - onset.time_s <= 2.002
    measured_hz = [grid_fit(ready.board.times_s(pin, True))[0] for pin in LED_PINS[:3]]
    assert measured_hz == pytest.approx([7.5, 8.57, 13], abs=0.01)
    assert {edge.pin for edge in ready.board.edges} == {*LED_PINS[:3], SYNC_PIN}
    assert ready.tap.of(DisplayStatus) == [DisplayStatus("leds", True)] * 6


def test_a_cue_lights_its_led_steadily_with_no_trigger(ready):
    ready.publish(replace(SSVEP, cue="8.57Hz", lead_s=1))
    ready.run(0.9)
    assert [(e.pin, e.lit) for e in ready.board.edges] == [(5, True), (5, False)]
    assert not ready.tap.of(Onset)


def test_flashes_follow_the_latest_plan_and_report_the_pins_times(ready):
    first = FlashPlan(1, 0, tuple(map(Slot, [(2,), (), (0,), (1,), (1,)])), 0.2, 0.1)
    ready.publish(first, P300)  # the plan overtakes its round
    ready.run(0.5)
    ready.publish(replace(first, first_slot=3, slots=(Slot((5,)),)))
    ready.run(1.5)
    flashes = ready.tap.of(Flash)
    assert [flash.items for flash in flashes] == [(2,), (0,), (5,)]
    assert [e.pin for e in ready.board.edges if e.lit and e.pin != SYNC_PIN] == [6, 3, 11]
    assert [flash.onset_s for flash in flashes] == pytest.approx(rises_s(ready.board), abs=1e-3)
    assert np.diff(rises_s(ready.board)) == pytest.approx([0.4, 0.2], abs=0.011)
    assert ready.tap.of(Onset) == [Onset(1, flashes[0].onset_s)]


def test_flashes_end_with_their_round(ready):
    ready.publish(replace(P300, max_s=0.6), FlashPlan(1, 0, (Slot((0,)),) * 20, 0.2, 0.1))
    ready.run(2)
    assert len(rises_s(ready.board)) == 3


@pytest.mark.parametrize(
    "message", [FlickerConsent(False), Round(2), replace(SSVEP, id=2, device="screen"), None]
)
def test_a_key_another_round_or_closing_makes_it_dark_at_once(ready, message):
    ready.publish(SSVEP)
    ready.run(0.55)
    ended_s = ready.now_s
    ready.publish(message) if message else ready.presenter.close(ended_s)
    for delay_s in (0, 1):  # the component gets no further turn
        ready.board.tick(ended_s + delay_s)
    assert -0.1 < dark_since_s(ready.board) - ended_s < 0.01


def test_a_silent_dialogue_makes_it_dark_within_a_second_and_the_round_never_resumes(ready):
    ready.publish(SSVEP)
    ready.run(0.5)
    silent_s, ready.heart.beating = ready.now_s, False
    ready.run(1.5)
    assert not ready.tap.of(DisplayStatus)[-1].ready
    ready.heart.beating = True
    ready.publish(SSVEP)  # as a latched topic may deliver it again
    ready.run(1)
    assert ready.tap.of(DisplayStatus)[-1].ready
    assert 0 < dark_since_s(ready.board) - silent_s <= 1


def test_a_pulled_cable_is_reported_at_once_and_only_a_new_round_lights_again(ready):
    ready.publish(SSVEP)
    ready.run(0.5)
    pulled_s = ready.now_s
    ready.board.unplug()
    ready.run(0.03)
    assert "unplugged" in ready.tap.of(DisplayStatus)[-1].problem
    ready.board.plug()
    assert ready.run(10, until=lambda: ready.tap.of(DisplayStatus)[-1].ready)
    ready.run(0.5)
    assert dark_since_s(ready.board) - pulled_s <= 1
    ready.publish(replace(SSVEP, id=2))
    ready.run(0.1)
    assert [onset.round_id for onset in ready.tap.of(Onset)] == [1, 2]


def test_a_round_that_the_board_cannot_show_is_refused(ready):
    for number, targets in enumerate((["9Hz"] * 7, ["left"], ["90Hz"], ["nanHz"])):
        ready.publish(replace(SSVEP, id=number, options=tuple(map(Option, targets))))
        assert not ready.tap.of(DisplayStatus)[-1].ready
        ready.run(0.1)
    assert not ready.board.edges


def test_a_real_board_cannot_be_sped_up():
    with pytest.raises(BciRobotError, match="real time"):
        build(Settings(leds={"port": "auto"}, simulation={"speed": 2}))
