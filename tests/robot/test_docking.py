"""The dock and the battery, with the real dialogue naming each trip."""

import math

import pytest

from bci_robot.config.settings import Settings
from bci_robot.messages import navigation as nav
from bci_robot.messages.dialogue import Alarm, Selection, Speech
from bci_robot.messages.errands import Stop, TaskResult
from bci_robot.messages.setup import InputStatus, Readability, SetupStatus
from bci_robot.runtime.loop import Loop
from bci_robot.stack.nodes import ROBOT_SIDE, USER_SIDE, build
from bci_robot.stack.pulse import Pulse
from tests.robot.rig import Rig
from tests.support import Tap

DOCK = {"dock_place": "living_room", "dock_after_idle_s": 60}


class House:
    def __init__(self, **robot):
        settings = Settings(robot=DOCK | robot, record=False)
        built = {name: build(name, settings) for name in ("dialogue", *ROBOT_SIDE)}
        self.dialogue, self.robot = built["dialogue"][0].dialogue, built["mock_robot"][0]
        self.tap = Tap(Speech, TaskResult, nav.DockGoal)
        pulses = [Pulse(name) for name in USER_SIDE if name != "dialogue"]
        components = [each for node in built.values() for each in node]
        self.loop = Loop([*components, *pulses, self.tap]).__enter__()
        self.run, self.publish = self.loop.run, self.loop.publish
        self.publish(InputStatus(True), Readability(True), SetupStatus("use"))

    def choose(self, *cells):
        for cell in cells:
            self.publish(Selection(self.dialogue.offer.id, cell, 1.0))

    def is_docked(self):
        return self.robot.charger.touches(self.robot.state.pose)

    def moves_within(self, seconds):
        return self.run(seconds, lambda: self.robot.state.linear_m_s != 0)

    def said(self, words):
        return any(words in each.text for each in self.tap.of(Speech))


def test_an_idle_robot_docks_charges_and_undocks_for_the_next_errand():
    house = House()
    assert not house.moves_within(55)
    assert house.run(40, house.is_docked) and house.said("going to my dock")
    house.run(2)
    share = house.robot.charger.share
    assert not house.moves_within(10) and house.robot.charger.share > share
    house.choose("wake", "kitchen", "yes")
    assert house.run(60, lambda: house.said("I have arrived")) and house.said("Leaving my dock")
    assert [goal.leave for goal in house.tap.of(nav.DockGoal)] == [False, True]
    assert house.run(120, house.is_docked) and not house.robot.contacts


def test_with_a_low_battery_the_person_is_told_help_still_goes_and_the_robot_docks_early():
    house = House(faults=["low_battery"], dock_after_idle_s=600)
    house.run(2)
    house.choose("wake", "kitchen", "yes")
    assert not house.moves_within(5) and house.said("battery is too low")
    assert house.run(60, house.is_docked)
    house.run(2)
    house.choose("help", "yes")
    assert house.moves_within(5)


def test_stop_ends_a_trip_to_the_dock_for_good_even_on_the_last_stretch():
    house = House()
    assert house.run(100, lambda: house.tap.of(nav.DockGoal)) and house.moves_within(5)
    house.publish(Stop("page"))
    house.run(0.15)
    assert not house.moves_within(150) and not house.is_docked()


@pytest.mark.parametrize("obstacle", [InputStatus(False, "eeg"), Readability(False), Alarm(True)])
def test_no_trip_goes_on_or_begins_unless_the_person_could_stop_it(obstacle):
    house = House(dock_after_idle_s=10)
    assert house.moves_within(40)
    house.publish(obstacle)
    house.run(0.3)
    assert not house.moves_within(45)


def test_any_selection_ends_a_trip_which_is_made_later():
    house = House(dock_after_idle_s=10)
    assert house.moves_within(40)
    house.choose("wake")
    house.run(0.3)
    assert not house.moves_within(25) and house.run(40, house.is_docked)


def test_a_dock_that_cannot_be_entered_is_tried_three_times_and_then_someone_is_asked():
    house = House(faults=["dock_fails"], dock_after_idle_s=10)
    house.run(170)
    assert [each.reason for each in house.tap.of(TaskResult)] == ["dock_failed"] * 3
    assert house.said("put me on it")


def test_undocking_needs_no_pose_and_a_robot_stuck_on_its_dock_says_so():
    with Rig(**DOCK) as rig:
        assert rig.do("dock", "living_room").outcome == "succeeded"
        rig.robot.faults.add("dock_fails")
        rig.run(2)
        assert rig.do("go", "kitchen").reason == "undock_failed"
        rig.robot.faults.clear()
        rig.robot.faults.add("not_localised")
        rig.restart("tasks")
        rig.run(2)
        docked_at_m, id = rig.at_m, rig.ask("go", "kitchen")
        assert rig.run(1.9, lambda: math.dist(rig.at_m, docked_at_m) > 0.15)
        rig.robot.faults.clear()
        assert rig.result(id).outcome == "succeeded"


def test_an_errand_ends_while_there_is_still_charge_to_reach_the_dock():
    with Rig(**DOCK) as rig:
        id = rig.get_going()
        rig.robot.charger.share = 0.09
        assert rig.result(id, within_s=2).reason == "battery_low"
        assert rig.do("dock", "living_room").outcome == "succeeded"
