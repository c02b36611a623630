"""The screens of a conversation, from the real dialogue and the real paradigms' rounds."""

from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import numpy as np

from bci_robot.messages.decoding import Decision, Evidence
from bci_robot.messages.setup import InputStatus, SetupStatus
from bci_robot.messages.stimulus import Round
from bci_robot.selection.chooser import Chooser
from bci_robot.selection.policy import Policy
from tests.dialogue.conversation import Conversation

PATHS = {
    "asleep": (),
    "choosing": ("wake",),
    "confirming": ("wake", "kitchen"),
    "executing": ("wake", "kitchen", "yes"),
    "spelling": ("wake", "say"),
}
_TARGETS = {"ssvep": ("7Hz", "9Hz", "11Hz", "13Hz"), "imagery": ("left", "right")}
_MODELS = {
    name: SimpleNamespace(targets=_TARGETS.get(name, ()), trial_s=4.0)
    for name in ("p300", "cvep", *_TARGETS)
}
_IDS = count(1)


def show(rig, page, state, answer=""):
    """Bring the page to that state's first round, or with `answer` to the round after that one."""
    talk = Conversation(home=rig.home, offer_quit=False).select(*PATHS[state]).dialogue
    assert talk.state == state
    offer = replace(talk.offer, id=next(_IDS))
    chooser = Chooser(Policy(rig.settings, _MODELS, np.random.default_rng(0)), _IDS, 5.0)
    for message in (InputStatus(True), SetupStatus("use"), offer):
        asked = chooser.handle(message, 0.0)
    if answer:
        target = next(option.target for option in asked[0].options if answer in option.cells)
        asked = chooser.handle(Decision(target, 1.0, 0.0, Evidence((), 0.0), asked[0].id), 0.0)
    round_ = next(each for each in asked if isinstance(each, Round))
    # It never begins, so a busy machine's frames make no difference.
    rig.publish(talk.status, offer, replace(round_, lead_s=600.0, lead_brightness=1.0))
    page.locator(f".stage[data-round='{round_.id}']").wait_for()
    return round_
