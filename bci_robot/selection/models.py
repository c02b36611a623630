"""Models that are fit to answer menus."""

from collections.abc import Sequence
from pathlib import Path

from bci_robot.decoders.learning import LearningDecoder
from bci_robot.decoders.model import Model, load_model
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.runtime.errors import BciRobotError


def model_for_menus(path: str | Path, paradigms: Sequence[str]) -> Model:
    model = load_model(path)
    if model.paradigm not in paradigms:
        raise BciRobotError(
            f"{path} decodes {model.paradigm}, not {' or '.join(paradigms) or 'what is in use'}. "
            f"Add --paradigm {model.paradigm}, or give another model."
        )
    # One that learns in use is not refused: the robot stays until it has become usable.
    if not model.quality.usable and not isinstance(model.decoder, LearningDecoder):
        raise BciRobotError(
            f"{path} is not usable, so it may drive no robot: {model.quality.cause}."
        )
    plan = paradigm_named(model.paradigm).calibration
    if plan and len(model.targets) < plan.fewest_targets:
        raise BciRobotError(
            f"{path} knows only {', '.join(model.targets)}, too few for a menu. "
            f"Calibrate with at least {plan.fewest_targets} targets."
        )
    return model
