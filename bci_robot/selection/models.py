"""Models that are fit to answer menus."""

from collections.abc import Sequence
from pathlib import Path

from bci_robot.decoders.model import Model, load_model
from bci_robot.messages.stimulus import Paradigm
from bci_robot.runtime.errors import BciRobotError

FEWEST_TARGETS = {"p300": 0, "ssvep": 3, "imagery": 2}


def model_for_menus(path: str | Path, paradigms: Sequence[Paradigm]) -> Model:
    model = load_model(path)
    if model.paradigm not in paradigms:
        raise BciRobotError(
            f"{path} decodes {model.paradigm}, not {' or '.join(paradigms)}. "
            f"Add --paradigm {model.paradigm}, or give another model."
        )
    if not model.quality.usable:
        raise BciRobotError(
            f"{path} is not usable, so it may drive no robot: {model.quality.cause}."
        )
    if len(model.targets) < FEWEST_TARGETS[model.paradigm]:
        raise BciRobotError(
            f"{path} knows only {', '.join(model.targets)}, too few for a menu. "
            "Calibrate with three lights, or two imagined movements."
        )
    return model
