"""Selections that another program supplies, in the whole stack."""

from contextlib import contextmanager

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.messages.asking import SuppliedSelection
from bci_robot.messages.dialogue import AlarmStatus, DialogueStatus, Offer, Selection
from bci_robot.messages.errands import TaskRequest, TaskResult
from bci_robot.messages.navigation import BaseVelocity
from bci_robot.messages.stimulus import Flash
from bci_robot.stack.in_process import make_loop
from tests.support import Tap

NO_HEADSET = {
    **{"record": False, "page.serve": False, "simulation.unpaced": True},
    **{"stimulus.timing": "virtual", "paradigm": "external", "alarm.unreadable_s": 10},
}


class Supplier(Tap):
    publishes = (SuppliedSelection,)
    period_s = 0.25

    def __init__(self):
        kinds = (Offer, Selection, DialogueStatus, AlarmStatus, TaskRequest, TaskResult)
        super().__init__(*kinds, BaseVelocity, Flash)
        self.alive = True

    def tick(self, now_s):
        return [SuppliedSelection(0)] * self.alive

    def select(self, *cells):
        for cell in cells:
            self.loop.publish(SuppliedSelection(self.of(Offer)[-1].id, cell, 0.8))
            self.loop.run(0.5)

    def moves_within(self, seconds):
        before = len(self.of(BaseVelocity))
        self.loop.run(seconds)
        return any(each != BaseVelocity(0, 0) for each in self.of(BaseVelocity)[before:])


@contextmanager
def supplying(**changes):
    supplier = Supplier()
    with make_loop(changed(Settings(), NO_HEADSET | changes), extra=[supplier]) as supplier.loop:
        supplier.loop.run(1)
        yield supplier


def test_a_supplied_errand_needs_its_confirmation_and_no_headset():
    with supplying() as supplier:
        supplier.select("wake")
        main_menu = supplier.of(Offer)[-1]
        supplier.select("yes", "kitchen")
        supplier.loop.publish(SuppliedSelection(main_menu.id, "yes"))
        assert not supplier.moves_within(2) and not supplier.of(TaskRequest)
        supplier.select("yes")
        assert supplier.loop.run(90, lambda: supplier.of(TaskResult))
    assert supplier.of(TaskResult)[0].outcome == "succeeded" and not supplier.of(Flash)
    heard = [(each.cell, each.probability, each.supplied) for each in supplier.of(Selection)[:3]]
    assert heard == [(cell, 0.8, True) for cell in ("wake", "kitchen", "yes")]


def test_a_silent_supplier_holds_the_robot_and_then_raises_the_alarm():
    with supplying() as supplier:
        supplier.select("wake", "kitchen", "yes")
        assert supplier.moves_within(2)
        supplier.alive = False
        supplier.loop.run(1.2)
        assert not supplier.moves_within(12)
        assert supplier.of(AlarmStatus)[-1].causes == ("signal",)
        supplier.alive = True
        assert supplier.moves_within(3)
        supplier.select("stop")
        assert not supplier.moves_within(3)


def test_a_person_who_selects_nothing_falls_asleep():
    with supplying(**{"robot.kind": "none"}) as supplier:
        supplier.select("wake")
        supplier.loop.run(100)
        assert [each.state for each in supplier.of(DialogueStatus)][-2:] == ["choosing", "asleep"]
        assert not any(each.causes for each in supplier.of(AlarmStatus))


def test_beside_another_paradigm_selections_are_taken_only_if_a_setting_says_so():
    for accepted in (False, True):
        with supplying(**{"paradigm": "switch", "ros.accept_selections": accepted}) as supplier:
            supplier.select("wake")
            assert supplier.of(DialogueStatus)[-1].state == ("choosing" if accepted else "asleep")


def test_beside_the_eeg_a_supplied_errand_waits_while_the_eeg_is_gone():
    changes = {"paradigm": "switch", "switch.gesture": "blink", "ros.accept_selections": True}
    with supplying(**changes) as supplier:
        supplier.select("wake", "kitchen", "yes")
        assert supplier.of(TaskRequest) and not supplier.moves_within(5)
