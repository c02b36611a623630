"""Recognises the causes that decoders give with a verdict, so that the page can word them.

A model stores its cause as an English sentence, and a lab's decoder may give any.
"""

import re

from bci_robot.messages.notices import Notice

OPENINGS = {
    "no_flash_response": r"no reliable response to the attended flashes",
    "no_light_response": r"no reliable response to the cued lights",
    "no_code_response": r"(?:little|no) response to the codes",
    "weak": r"the response is weak|each choice will take many trials",
    "few_trials": r"too few trials|only \d+ cued trials",
    "idle": r"lights are selected while the person is idle",
    "weak_light": r"little response to (.+?): try another frequency",
    "no_motor_channel": r"no channel is known to lie over the motor cortex",
    "alike": r"the classes cannot be told apart",
    "copies": r"the channel (.+?) copies the labels",
}


def causes_in(text: str) -> tuple[Notice, ...]:
    """One that is not recognised has no key, and its words as the detail."""
    return tuple(_recognised(cause) for cause in text.split("; ") if cause)


def _recognised(cause: str) -> Notice:
    for key, opening in OPENINGS.items():
        if found := re.match(opening, cause):
            return Notice(key, *found.groups())
    return Notice(detail=cause)
