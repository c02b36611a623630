"""The one question from another program that the person has yet to answer."""

import math
import re
from collections.abc import Callable
from typing import Any

from bci_robot.messages.asking import (
    ANSWER_PREFIX,
    AskOutcome,
    AskPhase,
    AskProgress,
    AskRequest,
    AskResult,
)
from bci_robot.messages.dialogue import Cell

MOST_CHOICES = 24
LONGEST_PROMPT = 200
LONGEST_LABEL = 64
USUAL_TIMEOUT_S = 300.0
LONGEST_TIMEOUT_S = 3600.0
PEACE_S = 30.0
"""After a refusal the person keeps their own menu for this long, however soon a program asks."""
_REFUSALS = ("declined", "stopped", "help")
_PHASES: dict[str, AskPhase] = {"answering": "asking", "confirming_answer": "confirming"}


class OpenQuestion:
    """Checks a request, keeps its deadline, and gives its progress and result to `send`."""

    def __init__(self, send: Callable[[Any], None]) -> None:
        self.request: AskRequest | None = None
        self.deadline_s = math.inf
        self._send = send
        self._phase = ""
        self._peace_until_s = -math.inf
        self._chosen = ("", 0.0)

    @property
    def prompt(self) -> str:
        return _tidy(self.request.prompt) if self.request else ""

    @property
    def cells(self) -> tuple[Cell, ...]:
        return tuple(
            Cell(ANSWER_PREFIX + each.id, _tidy(each.label) or each.id, each.icon)
            for each in (self.request.choices if self.request else ())
        )

    @property
    def chosen_cell(self) -> str:
        return ANSWER_PREFIX + self._chosen[0]

    @property
    def needs_confirming(self) -> bool:
        return not (self.request and self.request.skip_confirmation)

    def take(self, request: AskRequest, now_s: float) -> bool:
        """False if it is refused."""
        if problem := _problem_of(request):
            self._send(AskResult(request.id, "invalid", message=problem))
        elif self.request:
            advice = "Another question is open. Ask again when it is over."
            self._send(AskResult(request.id, "busy", message=advice))
        else:
            self.request, self._phase = request, ""
            self.deadline_s = now_s + (request.timeout_s or USUAL_TIMEOUT_S)
        return self.request is request

    def is_due(self, now_s: float) -> bool:
        return self.request is not None and now_s >= self._peace_until_s

    def follow(self, state: str) -> None:
        """Report the phase that goes with the dialogue's state."""
        phase = _PHASES.get(state, "waiting")
        if self.request and phase != self._phase:
            self._phase = phase
            self._send(AskProgress(self.request.id, phase))

    def choose(self, cell: str, probability: float) -> None:
        self._chosen = (cell.removeprefix(ANSWER_PREFIX), probability)

    def end(self, outcome: AskOutcome, now_s: float) -> None:
        if self.request:
            choice, probability = self._chosen if outcome == "answered" else ("", 0.0)
            self._send(AskResult(self.request.id, outcome, choice, probability))
            self.request, self.deadline_s = None, math.inf
            if outcome in _REFUSALS:
                self._peace_until_s = now_s + PEACE_S


def _tidy(text: str) -> str:
    return " ".join(text.split())


def _is_text(text: str, longest: int) -> bool:
    return len(text) <= longest and not re.search(r"[\x00-\x1f\x7f]", _tidy(text))


def _problem_of(request: AskRequest) -> str:
    choices = request.choices
    if not (request.prompt.strip() and _is_text(request.prompt, LONGEST_PROMPT)):
        return f"The prompt cannot be shown. Give 1 to {LONGEST_PROMPT} characters of plain text."
    if not 1 <= len(choices) <= MOST_CHOICES:
        return f"There are {len(choices)} choices. Give 1 to {MOST_CHOICES}."
    for choice in choices:
        name = repr(choice.id[:40])
        if not re.fullmatch(r"\w[\w .-]{0,63}", choice.id):
            return f"{name} cannot be an id. Use up to 64 letters, digits, spaces, _, . and -."
        if sum(other.id == choice.id for other in choices) > 1:
            return f"Two choices have the id {name}. Give each its own."
        if not _is_text(choice.label, LONGEST_LABEL):
            return f"The label of {name} cannot be shown. Give at most {LONGEST_LABEL} characters."
        if not re.fullmatch(r"\w{0,64}", choice.icon):
            return f"The icon of {name} is not a name. Name a shipped icon, or leave it empty."
    if not 0 <= request.timeout_s <= LONGEST_TIMEOUT_S:
        return f"timeout_s is {request.timeout_s:g}. Give 0 to {LONGEST_TIMEOUT_S:g} seconds."
    return ""
