"""What a simulated or recorded person wants, and what became of it."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bci_robot.config.private_files import write_private
from bci_robot.dialogue.states import UNDER_WAY
from bci_robot.messages.asking import ANSWER_PREFIX, DECLINE, AskResult
from bci_robot.messages.dialogue import Alarm, DialogueStatus, Offer, Selection, Speech
from bci_robot.messages.errands import Stop, TaskProgress, TaskRequest, TaskResult
from bci_robot.messages.setup import LearningStatus
from bci_robot.messages.stimulus import Round
from bci_robot.runtime.component import Component, Messages
from bci_robot.sim.person.simulated import follow_cues
from bci_robot.sim.person.witness import Witness

FOLLOW_S = 3.0
"""How long the person lets the robot follow before they turn to Stop."""
PATIENCE_S = 900.0
MOST_TRIES = 4


@dataclass
class Diary:
    tasks: list[dict[str, Any]] = field(default_factory=list)
    wrong_errands: int = 0
    unasked_stops: int = 0
    learning_s: float = 0.0
    """For how long the decoder had yet to show that it reads the person."""


def _is_reply(icon: str) -> bool:
    return icon == DECLINE or icon.startswith(ANSWER_PREFIX)


class ScriptedUser(Component):
    """Works through `requests`, answering each menu as a person with that wish would.

    A request is an icon's id, `say:TEXT`, `ICON:no` (choose it, then decline), `ICON:stop` (stop
    it under way) or `ICON:help` (call for help under way).
    `answer.ID` and `decline` wait for another program's question.
    With a `report` path, the stack ends once the last is settled and any alarm that
    the `witness` expects has sounded.
    """

    subscribes: tuple[type, ...] = (
        Alarm,
        AskResult,
        LearningStatus,
        Offer,
        Selection,
        DialogueStatus,
        Speech,
        Stop,
        TaskRequest,
        TaskProgress,
        TaskResult,
    )
    period_s = 0.25

    def __init__(
        self,
        requests: Sequence[str],
        repeat: bool = False,
        report: Path | None = None,
        witness: Witness | None = None,
    ) -> None:
        self._witness = witness or Witness()
        self._wished_m = 0.0
        self.diary = Diary()
        self._requests = requests
        self._repeat = repeat
        self._report = report
        self.notes: Callable[[], list[str]] = list
        self._index = 0
        self._answers: set[str] = set()
        self._offer = Offer(0)
        self._status = DialogueStatus("setting_up")
        self._now_s = self._wished_s = 0.0
        self._tries = 0
        self._proven = True
        self._reset_task()

    def _reset_task(self) -> None:
        self._errand = self._status.subject if self._status.state == "executing" else ""
        self._following_s = math.inf
        self._wanted_stop = False
        self._stopped_by = ""
        self._alarm_ended = False
        self._result: TaskResult | None = None

    @property
    def wish(self) -> tuple[str, str]:
        """The icon wanted now, and what follows its colon."""
        done = self._index >= len(self._requests)
        icon, _, detail = ("" if done else self._requests[self._index]).partition(":")
        return icon, detail

    def intent(self, round_: Round) -> str:
        """The target to attend to in a round."""
        if round_.cue:
            return follow_cues(round_)
        cell = self._wanted_cell() if round_.offer_id == self._offer.id else ""
        self._wanted_stop |= cell in ("stop", "help")
        found = [option for option in round_.options if cell in option.cells]
        found = found or [option for option in round_.options if option.back and cell]
        if not found and cell and self._offer.purpose in ("choose", "spell"):
            # A tree has no way back: take any leaf, then decline or delete it.
            found = [option for option in round_.options if option.cells]
        return found[0].target if found else ""

    def start(self, now_s: float) -> Messages:
        self._wished_s = now_s
        return ()

    def handle(self, message: Any, now_s: float) -> Messages:
        self._now_s = now_s
        icon, detail = self.wish
        match message:
            case Offer():
                self._offer = message
                self._answers.update(cell.id for cell in message.cells if cell.is_answer)
            case DialogueStatus():
                self._on_status(message)
            case Speech(text) if icon == "say" and text.casefold() == detail.casefold():
                self._settle("succeeded")
            case Selection(cell=cell) if cell == icon and cell in self._answers:
                self._settle("succeeded")
            case AskResult(outcome="answered") if _is_reply(icon):
                self._settle("succeeded" if icon == ANSWER_PREFIX + message.choice else "failed")
            case AskResult(outcome="declined") if icon == DECLINE:
                self._settle("succeeded")
            case LearningStatus(proven):
                self._proven = proven
            case Stop(source):
                self._stopped_by = source
            case Alarm(False):
                self._alarm_ended = True
            case TaskRequest():
                self._reset_task()
            case TaskProgress(phase="following"):
                self._following_s = min(self._following_s, now_s)
            case TaskResult():
                self._result = message
        return ()

    def tick(self, now_s: float) -> Messages:
        self._now_s = now_s
        self.diary.learning_s += self.period_s * (not self._proven)
        if self._errand and self._status.state not in (*UNDER_WAY, "stopping"):
            self._judge_errand()
        elif self._status.state == "setting_up":
            self._wished_s = now_s
        elif self.wish[0] and self._is_hopeless(now_s) and not self._errand:
            self._settle("failed")
        if self._report and not self.wish[0]:
            self.finished = not self._witness.awaits_alarm(self._wished_s, now_s)
        return ()

    def close(self, now_s: float) -> Messages:
        if self._report:
            content: dict[str, Any] = {"tasks": self.diary.tasks, "alarms": self._witness.alarms}
            counted = {
                "errand(s) that nobody asked for": self.diary.wrong_errands,
                "stop(s) that nobody asked for; the person asked again": self.diary.unasked_stops,
            }
            notes = self.notes() + [f"{n} {what}." for what, n in counted.items() if n]
            if seconds := round(self.diary.learning_s):
                shown = "had shown" if self._proven else "had still not shown"
                notes.append(f"After {seconds} s the decoder {shown} that it reads the person.")
            if notes:
                content["notes"] = notes
            write_private(self._report, json.dumps(content))
        return ()

    def _is_hopeless(self, now_s: float) -> bool:
        cut_off = self._witness.is_cut_off and not self._repeat
        return cut_off or now_s - self._wished_s > PATIENCE_S

    def _wanted_cell(self) -> str:
        icon, detail = self.wish
        purpose, subject = self._offer.purpose, self._status.subject
        if purpose == "stop":
            followed = self._now_s - self._following_s >= FOLLOW_S
            if subject != icon or detail == "stop" or (followed and detail != "help"):
                return "" if subject == "help" == detail else "stop"
            if detail == "help":
                return "help"
            return "carry_on" if self._status.state == "checking_in" else ""
        if not icon:
            return ""
        if purpose == "confirm":
            if subject == "end_alarm":
                return "no" if (icon, detail) == ("help", "") else "yes"
            return "yes" if (subject == icon and detail != "no") or subject == detail else "no"
        if purpose == "spell":
            return self._next_key(detail.lower()) if icon == "say" else "back"
        if purpose == "wake":
            return "quit" if icon == "quit" else "wake"
        if self._status.state == "answering":
            return icon if any(cell.id == icon for cell in self._offer.cells) else DECLINE
        if _is_reply(icon):
            return "back" if any(cell.id == "back" for cell in self._offer.cells) else ""
        wanted, offered = "sleep" if icon == "quit" else icon, self._offer.cells
        ways = [cell.id for cell in offered if cell.id == wanted]
        return [*ways, *(cell.id for cell in offered if wanted in cell.holds), "back"][0]

    def _next_key(self, text: str) -> str:
        typed = self._status.typed.lower()
        if typed.strip() == text:
            return "speak"
        if not text.startswith(typed):
            return "delete"
        for cell in self._offer.cells:
            completed = cell.id.removeprefix("text:").lower()
            if cell.id.startswith("text:") and f"{text} ".startswith(completed):
                return cell.id
        return "space" if text[len(typed)] == " " else f"letter:{text[len(typed)].upper()}"

    def _on_status(self, status: DialogueStatus) -> None:
        before, self._status = self._status, status
        icon, detail = self.wish
        if status.state == "executing":
            self._errand = status.subject
        elif before.state in UNDER_WAY and status.state == "confirming":
            self._stopped_by = "eeg"
        asked_about = "help" if before.subject == "end_alarm" else before.subject
        if before.state == "confirming" and asked_about == icon:
            declined = detail == "no" and status.state == "choosing"
            if declined or status.state in ("setting_up", "ended"):
                self._settle("succeeded")
            elif status.state == "reporting" and self._proven:  # until then, it is practice
                self._settle("failed")
        elif icon == "sleep" and (before.state, status.state) == ("choosing", "asleep"):
            self._settle("succeeded")

    def _judge_errand(self) -> None:
        errand, self._errand = self._errand, ""
        outcome = self._result.outcome if self._result else "failed"
        self._tries += 1
        # A follow succeeds if Stop finds the robot near its person, which is the luck of a moment.
        stopped_following = self._stopped_by == "eeg" and self._following_s < math.inf
        if self.wish[1] == "help" and errand == self.wish[0] and outcome != "succeeded":
            return  # the wish is met by the errand that fetches help
        if errand == "help" and "help" in self.wish:
            self._settle("succeeded" if self._alarm_ended else outcome)
        elif errand != self.wish[0] or self.wish[1] == "no":
            self.diary.wrong_errands += 1
        elif outcome == "stopped" and self._stopped_by == "eeg" and not self._wanted_stop:
            self.diary.unasked_stops += 1
            if self._tries >= MOST_TRIES:
                self._settle(outcome)
        elif stopped_following and (self.wish[1], outcome) == ("", "stopped"):
            if self._tries >= MOST_TRIES:  # or else the person asks again
                self._settle(outcome)
        else:
            self._settle(outcome)

    def _settle(self, outcome: str) -> None:
        seconds = round(self._now_s - self._wished_s, 1)
        metres, self._wished_m = self._witness.metres - self._wished_m, self._witness.metres
        task = {"icon": self.wish[0], "outcome": outcome, "seconds": seconds}
        self.diary.tasks.append(task | {"metres": round(metres, 2)})
        self._index += 1
        if self._repeat:
            self._index %= len(self._requests)
        self._wished_s, self._tries = self._now_s, 0
