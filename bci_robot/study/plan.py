"""The blocks of one participant, in their order."""

import hashlib
from collections.abc import Sequence
from typing import Any, Literal, TypeVar

from bci_robot.config.strict_model import StrictModel
from bci_robot.runtime.errors import BciRobotError
from bci_robot.study.study_file import Questionnaire, Study

Item = TypeVar("Item")


class BlockStep(StrictModel):
    kind: Literal["ask", "idle", "rest", "question"]
    request: str = ""
    seconds: float = 0.0
    """How long it lasts; for an errand, at most."""
    question: Questionnaire | None = None


class Block(StrictModel):
    """One run of the stack. Each of its sessions carries this in its first line."""

    study: str
    participant: str
    number: int
    """Counted from 1 among the participant's blocks."""
    condition: str
    changes: dict[str, Any]
    stop_after_s: float
    steps: tuple[BlockStep, ...]


def blocks_of(study: Study, participant: str) -> list[Block]:
    """The same on every machine, and whoever is added to the end of the participants."""
    if participant not in study.participants:
        raise BciRobotError(
            f"{participant!r} is not a participant of {study.name}. "
            f"Use one of {', '.join(study.participants)}, or add them at the end of the list."
        )
    place = study.participants.index(participant)
    conditions = [
        name for turn in range(study.blocks) for name in _condition_order(study, place, turn)
    ]
    return [
        Block(
            study=study.name,
            participant=participant,
            number=number,
            condition=condition,
            changes=study.changes(condition),
            stop_after_s=study.stop_after_s,
            steps=_steps(study, f"{place}/{number}", is_last=number == len(conditions)),
        )
        for number, condition in enumerate(conditions, 1)
    ]


def williams_row(n_conditions: int, row: int) -> list[int]:
    """A row of a Latin square in which each condition follows each other one equally often.

    An odd number of conditions takes twice as many rows (Williams 1949).
    """
    first = [(-(i // 2) if i % 2 == 0 else i // 2 + 1) for i in range(n_conditions)]
    order = [(each + row) % n_conditions for each in first]
    return order[::-1] if n_conditions % 2 and row // n_conditions % 2 else order


def _condition_order(study: Study, place: int, turn: int) -> list[str]:
    names = list(study.conditions)
    if study.order == "seeded":
        return _shuffled(names, f"{study.seed}/{place}/conditions/{turn}")
    if study.order == "listed":
        return names
    order = [names[index] for index in williams_row(len(names), place)]
    return order[::-1] if turn % 2 else order


def _steps(study: Study, key: str, is_last: bool) -> tuple[BlockStep, ...]:
    steps = [BlockStep(kind="ask", request=each, seconds=study.limit_s) for each in study.errands]
    steps += [BlockStep(kind="idle", seconds=study.idle_s)] * study.idle_periods
    if study.order != "listed":
        steps = _shuffled(steps, f"{study.seed}/{key}")
    steps += [BlockStep(kind="question", request=q.id, question=q) for q in study.questions]
    if study.rest_s and not is_last:
        steps.append(BlockStep(kind="rest", seconds=study.rest_s))
    return tuple(steps)


def _shuffled(items: Sequence[Item], key: str) -> list[Item]:
    """By hashes, since no library promises that its shuffle stays the same."""
    order = sorted(range(len(items)), key=lambda i: hashlib.sha256(f"{key}/{i}".encode()).digest())
    return [items[index] for index in order]
