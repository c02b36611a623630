import json

import pytest

from bci_robot.cli import main
from bci_robot.config.sections.presses import SwitchSettings
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.messages.dialogue import AlarmStatus, DialogueStatus, Selection
from bci_robot.messages.errands import Heartbeat, Stop, TaskRequest
from bci_robot.messages.presses import Press, Switch
from bci_robot.messages.stimulus import Flash, Round
from bci_robot.runtime.loop import Loop
from bci_robot.selection.presses import Presses
from bci_robot.stack.in_process import make_loop
from tests.support import Tap


@pytest.mark.parametrize("setting", ["hold_s=0.3", "gesture=blink", "gesture=clench"])
def test_one_movement_runs_an_errand_with_no_calibration(setting, capsys):
    demo = ["demo", "--headless", "--no-ros", "--json", "--paradigm", "switch"]
    assert main([*demo, "--ask", "kitchen,pain", "--set", f"switch.{setting}"]) == 0
    out, err = capsys.readouterr()
    assert "Calibrated" not in err and "notes" not in json.loads(out)


class Hand:
    """Presses by the flashes alone, in a stack that has no headset."""

    def __init__(self):
        quick = {"simulation.unpaced": True, "stimulus.timing": "virtual", "page.serve": False}
        settings = changed(Settings(paradigm="switch", record=False), quick)
        self.tap = Tap(Round, Flash, Selection, TaskRequest, Heartbeat, DialogueStatus, AlarmStatus)
        self.loop = make_loop(changed(settings, {"simulation.speed": 2}), extra=[self.tap])
        self.loop.__enter__()

    def press(self):
        self.loop.publish(Switch(True), Switch(False))

    def press_on(self, cell, after_s=0.5):
        n_seen = len(self.tap.of(Flash))

        def is_lit():
            flash, round_ = self.tap.of(Flash)[n_seen:][-1:], self.tap.of(Round)[-1:]
            if not flash or flash[0].round_id != round_[0].id:
                return False
            return any(cell in round_[0].options[item].cells for item in flash[0].items)

        assert any(self.loop.run(0.1) or is_lit() for _ in range(600))
        self.loop.run(after_s)
        self.press()
        return self

    @property
    def status(self):
        return next(m for _, m in reversed(self.tap.timed) if isinstance(m, DialogueStatus))

    def chosen(self):
        return [each.cell for each in self.tap.of(Selection) if each.cell]


def test_without_a_headset_it_drives_any_press_stops_and_no_alarm_sounds():
    hand = Hand().press_on("wake").press_on("carer").press_on("carer").press_on("yes")
    hand.loop.run(1)
    assert hand.tap.of(Heartbeat)[-1].task_id and not hand.tap.of(Heartbeat)[-1].paused
    hand.press()
    assert not hand.tap.of(Heartbeat)[-1].task_id
    hand.loop.run(130)
    assert hand.tap.of(AlarmStatus) == []


def test_a_switch_that_is_not_pressed_gives_no_sign_of_life():
    hand = Hand().press_on("wake").press_on("carer").press_on("carer").press_on("yes")
    assert hand.loop.run(200, until=lambda: hand.status.state == "checking_in")
    assert hand.tap.of(Heartbeat)[-1].paused


def test_a_wrong_row_is_left_by_waiting_and_a_late_press_counts_for_its_own_step():
    hand = Hand().press_on("wake").press_on("biscuits").press_on("carer").press_on("carer", 1.25)
    assert hand.chosen() == ["wake", "carer"]


def presses_of(contacts, stops=False, **settings):
    tap = Tap(Press, Stop)
    with Loop([Presses(SwitchSettings(**settings), stops), tap]) as loop:
        for closed_s, open_s in contacts:
            for closed, seconds in ((True, closed_s), (False, open_s)):
                loop.publish(Switch(closed), Switch(closed))
                loop.run(seconds)
    return [message for _, message in tap.timed]


def test_bounces_brushes_and_a_stuck_switch_press_once_at_most():
    assert presses_of([(0.01, 0.02)] * 5 + [(0.1, 1), (60, 0)]) == [
        Press(0.0),
        Press(pytest.approx(1.25)),
    ]
    assert presses_of([(0.2, 1), (0.5, 1)], hold_s=0.3) == [Press(pytest.approx(1.2))]


def test_beside_an_eeg_paradigm_a_press_is_a_stop():
    assert presses_of([(0.1, 0.1)] * 2, stops=True) == [Stop("press")] * 2
    chosen = {"switch.stops": True, "record": False, "simulation.unpaced": True}
    tap = Tap(Stop)
    with make_loop(changed(Settings(), chosen), ["decoder"], [tap]) as loop:
        loop.publish(Switch(True))
    assert tap.of(Stop) == [Stop("press")]
