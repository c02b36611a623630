"""The robot does not drive on while the person could not stop it."""

import itertools
from types import SimpleNamespace

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.messages.dialogue import Cell, Offer
from bci_robot.messages.eeg import ChannelQuality, SignalStatus
from bci_robot.messages.errands import Stop
from bci_robot.messages.setup import InputStatus, SetupStatus
from bci_robot.messages.stimulus import DisplayStatus
from bci_robot.runtime.loop import Loop
from bci_robot.selection.chooser import Chooser
from bci_robot.selection.policy import Policy
from bci_robot.selection.readiness import Readiness
from tests.support import Tap


def signal(n_working):
    states = ["good"] * n_working + ["railed"] * (16 - n_working)
    return SignalStatus(True, tuple(ChannelQuality(f"E{i}", s, 9) for i, s in enumerate(states)))


def test_the_input_is_not_ready_with_most_worn_electrodes_dead_or_no_news():
    tap = Tap(InputStatus)
    with Loop([Readiness(["screen"], stale_s=1), tap]) as loop:
        for n_working, ready in [(0, False), (6, True), (3, True), (2, False), (6, True)]:
            loop.publish(DisplayStatus("screen", True), signal(n_working))
            assert tap.of(InputStatus)[-1].ready == ready
        loop.run(1.5)
    assert not tap.of(InputStatus)[-1].ready


def test_a_stop_menu_that_is_never_shown_stops_the_robot():
    policy = Policy(Settings(), {"p300": SimpleNamespace(trial_s=10)}, np.random.default_rng(0))
    tap = Tap(Stop)
    with Loop([Chooser(policy, itertools.count(1), grace_s=4), tap]) as loop:
        loop.publish(InputStatus(True), SetupStatus("use"), Offer(1, "stop", (Cell("stop", ""),)))
        loop.run(25)
    assert tap.of(Stop) == [Stop("unanswered")]
