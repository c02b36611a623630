"""Tells observers each selection with its probabilities, and whether the person can select."""

from dataclasses import dataclass
from typing import Any

from bci_robot.messages.decoding import Evidence
from bci_robot.messages.dialogue import Offer, Selection
from bci_robot.messages.eeg import SignalStatus
from bci_robot.messages.setup import InputStatus, Readability, SetupStatus
from bci_robot.messages.stimulus import Round
from bci_robot.runtime.component import Component, Messages


@dataclass(frozen=True)
class SelectionReport:
    selection: Selection
    probabilities: tuple[float, ...]
    """Of the offer's cells, in its last round; empty where nothing was weighed."""


@dataclass(frozen=True)
class SignalReport:
    signal: SignalStatus
    problem: str
    """Why the person cannot select; empty if they can."""


class SelectionReporter(Component):
    subscribes = (Offer, Round, Evidence, Selection)
    publishes = (SelectionReport,)

    def __init__(self) -> None:
        self._offers: tuple[Offer, ...] = ()
        self._round = Round(0)
        self._evidence: Evidence | None = None

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Offer():
                self._offers = (message, *self._offers[:1])
            case Round() if message.options:
                self._round, self._evidence = message, None
            case Evidence(round_id=self._round.id):
                self._evidence = message
            case Selection():
                return (SelectionReport(message, self._probabilities(message)),)
        return ()

    def _probabilities(self, selection: Selection) -> tuple[float, ...]:
        offer = next((each for each in self._offers if each.id == selection.offer_id), None)
        if selection.supplied or not (
            offer and self._evidence and self._round.offer_id == offer.id
        ):
            return ()
        weighed = zip(self._round.options, self._evidence.probabilities, strict=False)
        shares = {cell: p / len(option.cells) for option, p in weighed for cell in option.cells}
        return tuple(float(shares.get(cell.id, 0.0)) for cell in offer.cells)


class SignalReporter(Component):
    subscribes = (SignalStatus, InputStatus, Readability, SetupStatus)
    publishes = (SignalReport,)

    def __init__(self) -> None:
        self._signal = SignalStatus(False)
        self._input, self._readability = InputStatus(False, "eeg"), Readability(True)
        self._in_use = False

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case SignalStatus():
                self._signal = message
            case InputStatus():
                self._input = message
            case Readability():
                self._readability = message
            case SetupStatus(step):
                self._in_use = step == "use"
        unreadable = "" if self._readability.readable else f"signal.{self._readability.cause}"
        problem = (self._input.problem or unreadable) if self._in_use else "setup"
        return (SignalReport(self._signal, problem),)
