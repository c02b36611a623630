"""A question that another program puts to the person, and what becomes of it."""

from dataclasses import dataclass
from typing import Literal

from bci_robot.messages.dialogue import Cell

ANSWER_PREFIX = "answer."
"""Begins the id of each choice's cell, so that none is taken for a control or a home's icon."""
DECLINE = "decline"

AskOutcome = Literal[
    "answered", "declined", "stopped", "help", "timed_out", "canceled", "busy", "invalid", "ended"
]
AskPhase = Literal["waiting", "asking", "confirming"]


@dataclass(frozen=True)
class AskRequest:
    id: str
    prompt: str
    choices: tuple[Cell, ...]
    timeout_s: float = 0.0
    """0 for the default."""
    skip_confirmation: bool = False


@dataclass(frozen=True)
class AskCancel:
    id: str


@dataclass(frozen=True)
class AskProgress:
    id: str
    phase: AskPhase


@dataclass(frozen=True)
class AskResult:
    """Every request gets exactly one."""

    id: str
    outcome: AskOutcome
    choice: str = ""
    """The id that the request gave it."""
    probability: float = 0.0
    message: str = ""


@dataclass(frozen=True)
class SuppliedSelection:
    """From a lab's own decoder or eye tracker. With no cell, it is only a sign of life."""

    offer_id: int
    cell: str = ""
    probability: float = 1.0
