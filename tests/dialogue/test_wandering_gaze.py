"""The worst case for waking: each round is decided, for certain, on a light drawn at random."""

from types import SimpleNamespace

import numpy as np
import pytest

from bci_robot.config.settings import Settings
from bci_robot.decoders.paradigm import agreement
from bci_robot.messages.decoding import Decision, Evidence
from bci_robot.messages.errands import TaskRequest
from bci_robot.selection.policy import Policy
from tests.dialogue.conversation import Conversation

LIGHTS = ("6Hz", "7.5Hz", "13Hz", "14Hz")
ROUNDS_IN_EIGHT_HOURS = 8 * 3600 // 3


def wander(seed, paradigm="ssvep"):
    random, talk = np.random.default_rng(seed), Conversation()
    model = SimpleNamespace(targets=LIGHTS, trial_s=5.0)
    policy, strategy = Policy(Settings(paradigm=paradigm), {paradigm: model}, random), None
    for _ in range(ROUNDS_IN_EIGHT_HOURS):
        if talk.state not in ("asleep", "choosing", "confirming"):
            break
        strategy = strategy or policy.prepare(talk.dialogue.offer)[0]
        light = random.choice([option.target for option in strategy.next_round().options])
        if choice := strategy.count(Decision(light, 1.0, 0.0, Evidence((), 0.0))):
            talk.select(choice.cell, probability=choice.probability)
            strategy = None
    return talk


@pytest.mark.parametrize("paradigm", ["ssvep", "cvep"])
@pytest.mark.parametrize("seed", range(3))
def test_eight_hours_start_no_errand_and_never_end_the_program(seed, paradigm):
    talk = wander(seed, paradigm)
    assert not talk.tap.of(TaskRequest) and talk.state == "asleep"


def test_it_is_the_growing_suspicion_that_guards(monkeypatch):
    monkeypatch.setattr(agreement, "MOST_EXTRA_ROUNDS", 0)
    assert wander(0).state in ("executing", "ended", "spelling", "setting_up")
