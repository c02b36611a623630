"""The dialogue as other programs' way to the person: it hosts their questions."""

from dataclasses import replace
from typing import Any

from bci_robot.config.sections.safety import SafetySettings
from bci_robot.dialogue.dialogue import Dialogue
from bci_robot.dialogue.habits import Habits
from bci_robot.dialogue.menus import without_errands
from bci_robot.dialogue.offers import small_offer
from bci_robot.dialogue.open_question import OpenQuestion
from bci_robot.dialogue.states import HOSTING
from bci_robot.home.home import Home
from bci_robot.messages.asking import (
    ANSWER_PREFIX,
    DECLINE,
    AskCancel,
    AskOutcome,
    AskProgress,
    AskRequest,
    AskResult,
)
from bci_robot.messages.dialogue import ALWAYS_LAST, Cell, DialogueStatus, Offer, Selection, Speech
from bci_robot.runtime.component import Component, Messages


class HostingDialogue(Dialogue):
    """A question waits until the person is awake and at their main menu.

    Without a robot of ours there are no errands. Another program's robot may then be moving at any
    time, so the menus in which the person rests or chooses hold Stop too.
    """

    def __init__(
        self,
        home: Home,
        habits: Habits | None = None,
        safety: SafetySettings | None = None,
        has_robot: bool = True,
    ) -> None:
        super().__init__(home if has_robot else without_errands(home), habits, safety)
        self.replies: list[Any] = []
        self.question = OpenQuestion(self.replies.append)
        self._has_robot = has_robot
        self._probability = 0.0

    def take_question(self, request: AskRequest, now_s: float) -> None:
        if self.question.take(request, now_s):
            self.put_question(now_s)
            self.question.follow(self.state)
            if self.state == "asleep":
                self.say(self.words("question.waiting"))

    def put_question(self, now_s: float) -> None:
        if self.state == "choosing" and not self._menus.path and self.question.is_due(now_s):
            self.fire("question", now_s)

    def withdraw_question(self, outcome: AskOutcome, now_s: float) -> None:
        self.question.end(outcome, now_s)
        if self.state in HOSTING:
            self.fire("withdrawn", now_s)
        elif self.status.words == self.words("question.waiting"):
            self.show("")

    def fire(self, event: str, now_s: float, *details: Any) -> None:
        if self.state in HOSTING and event in ("stop", "help"):
            self.question.end("help" if event == "help" else "stopped", now_s)
            self.show(self.words("stopped"))
        super().fire(event, now_s, *details)
        self.put_question(now_s)

    def select(self, selection: Selection, now_s: float) -> None:
        self._probability, offer = selection.probability, self.offer
        super().select(selection, now_s)
        if self.offer is offer and (selection.offer_id, selection.cell) == (offer.id, "stop"):
            self.say(self.words("stopped"))
            self._offer_menu()

    def take_menu_of(self, home: Home) -> None:
        super().take_menu_of(home if self._has_robot else without_errands(home))

    def entered(self, *details: Any) -> None:
        subject = self._subject
        super().entered(*details)
        if self.state == "answering":
            self.show(self.question.prompt)
        elif self.state == "confirming_answer":
            self.status = replace(self.status, prompt=self._question, subject=subject)
        self.question.follow(self.state)

    def on_question(self) -> None:
        self._doubts.end_silence()
        self.outbox.append(Speech(self.question.prompt))

    def on_choice(self, cell: str) -> None:
        self.question.choose(cell, self._probability)
        self._ask(cell, self.words("confirm.answer", label=self._label(cell)))

    def on_answered(self, cell: str) -> None:
        if self.state == "answering":
            self.question.choose(cell, self._probability)
        else:
            self._doubts.note(False)
        self.say(self.words("question.answered", label=self._label(self.question.chosen_cell)))
        self.question.end("answered", self._now_s)

    def on_decline(self, _cell: str) -> None:
        self.question.end("declined", self._now_s)
        self.say(self.words("question.declined"))

    def on_withdrawn(self) -> None:
        self.say(self.words("question.withdrawn"))

    def on_not_that(self, _cell: str) -> None:
        self._doubts.note(True)

    def on_help(self, icon: str) -> None:
        super().on_help(icon)
        if not self._has_robot:
            self.outbox.remove(Speech(self._question))
            self._ask(icon, self.words("confirm.help.no_robot"))

    def on_yes_help(self, _cell: str) -> None:
        self._call_if_help()
        self.say(self.words("calling"))

    def _label(self, cell: str) -> str:
        return next(each.label for each in self.question.cells if each.id == cell)

    def _event_of(self, cell: str) -> str:
        if self.state == "answering" and cell.startswith(ANSWER_PREFIX):
            return "choice" if self.question.needs_confirming else "answered"
        if self.state == "confirming_answer":
            return {"yes": "answered", "no": "not_that"}.get(cell, cell)
        if self.state == "answering":
            return cell
        if (cell, self._subject, self._has_robot) == ("yes", "help", False):
            return "yes_help"
        return super()._event_of(cell)

    def _offer_menu(self) -> None:
        offer_id, controls = self.offer.id + 1, self._menus.controls
        if self.state == "answering":
            decline = Cell(DECLINE, self.words("cell.decline"), "back")
            cells = (*self.question.cells, decline, *controls("stop", "help"))
            self.offer = Offer(offer_id, "choose", cells)
        elif self.state == "confirming_answer":
            ids = ("yes", "no", "stop", "help")
            self.offer = small_offer(offer_id, "confirm", self._menus, ids)
        else:
            super()._offer_menu()
            if not self._has_robot and self.offer.cells and self.state in ("asleep", "choosing"):
                self.offer = _with_stop(self.offer, *controls("stop"))


def _with_stop(offer: Offer, stop: Cell) -> Offer:
    """Stop is as likely as Help, and stands before it."""
    at = next(index for index, cell in enumerate(offer.cells) if cell.id in ALWAYS_LAST)
    return replace(
        offer,
        cells=(*offer.cells[:at], stop, *offer.cells[at:]),
        prior=(*offer.prior[:at], offer.prior[at], *offer.prior[at:]),
    )


class QuestionDesk(Component):
    """Passes questions to the dialogue, and its replies back."""

    subscribes = (AskRequest, AskCancel, DialogueStatus)
    publishes = (AskProgress, AskResult)

    def __init__(self, dialogue: HostingDialogue, period_s: float = 0.5) -> None:
        self.period_s = period_s
        self._dialogue = dialogue

    def handle(self, message: Any, now_s: float) -> Messages:
        request = self._dialogue.question.request
        if isinstance(message, AskRequest):
            self._dialogue.take_question(message, now_s)
        elif isinstance(message, AskCancel) and request and request.id == message.id:
            self._dialogue.withdraw_question("canceled", now_s)
        return self._replies()

    def tick(self, now_s: float) -> Messages:
        if now_s >= self._dialogue.question.deadline_s:
            self._dialogue.withdraw_question("timed_out", now_s)
        self._dialogue.put_question(now_s)
        return self._replies()

    def close(self, now_s: float) -> Messages:
        self._dialogue.question.end("ended", now_s)
        return self._replies()

    def _replies(self) -> Messages:
        replies = tuple(self._dialogue.replies)
        self._dialogue.replies.clear()
        return replies
