"""Turns unreliable selections into confirmed errands."""

import math
import uuid
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bci_robot.config.sections.safety import SafetySettings
from bci_robot.dialogue import offers, speller
from bci_robot.dialogue.doubts import Doubts
from bci_robot.dialogue.habits import Habits
from bci_robot.dialogue.leeway import Leeway
from bci_robot.dialogue.menus import Menus
from bci_robot.dialogue.narration import Narrator
from bci_robot.dialogue.states import FROM_ANY_STATE, STATES, UNDER_WAY, build_machine
from bci_robot.home.home import Home
from bci_robot.home.words import Words
from bci_robot.messages.dialogue import DialogueStatus, HelpCall, Offer, Selection, Speech
from bci_robot.messages.errands import Stop, TaskCancel, TaskProgress, TaskRequest, TaskResult
from bci_robot.messages.pictures import SeenObjects
from bci_robot.messages.setup import SetupAction
from bci_robot.runtime.component import first_id

STOP_TIMES_TO_ANSWER = 4
"""A check-in waits for at least this many of the person's stop times."""


class Dialogue:
    """The conversation. Events go in through `fire` and `select`; messages gather in `outbox`.

    `task_id` names the one task that may move the robot, and is set by a confirmation alone,
    unless it is `unconfirmed`.
    """

    state: str
    trigger: Callable[..., bool]

    def __init__(
        self, home: Home, habits: Habits | None = None, safety: SafetySettings | None = None
    ) -> None:
        self._safety = safety or SafetySettings()
        self.leeway = Leeway(self._safety)
        self.words = Words(home.language, home.words)
        self.habits = habits or Habits()
        self.outbox: list[Any] = []
        self.task_id = ""
        self.awaited_id = ""
        self.unconfirmed = False
        """The task is a skill that needs no confirmation, so nothing may move for it."""
        self.seen, self.seen_task = SeenObjects(), "bring"
        """They join the next menu that is offered, never the one being chosen from."""
        self.robot_reachable = True
        self.practising = False
        """The decoder has yet to show that it reads the person, so no errand is sent."""
        self.alarm_sounding = self._raised_alarm = False
        self.timeout_at_s = math.inf
        self.status = DialogueStatus("setting_up")
        self.offer = Offer(first_id())
        self.machine = build_machine(self)
        self._menus = Menus(home, self.words)
        self._next_menus: Menus | None = None
        self.home_path = home.path
        self._narrator = Narrator(home, self.words)
        self._speller = speller.Speller(self.words, home.phrases)
        self._subject = ""
        self._question = ""
        self._doubts = Doubts()
        self._errand_probability = 0.0
        self._now_s = self._entered_s = 0.0
        self._unanswered = self._helped = False

    def fire(self, event: str, now_s: float, *details: Any) -> None:
        self._now_s = now_s
        if self.state == "ended":
            return
        if event not in STATES[self.state].expects | FROM_ANY_STATE:
            event, details = "unexpected", ()
        self.trigger(f"when_{event}", *details)
        if self.practising:  # errors are to be expected, and starting again would not help
            self._doubts.clear()
        if self.state == "choosing" and self._doubts.call_for_recalibrating:
            self.fire("doubt", now_s)

    def select(self, selection: Selection, now_s: float) -> None:
        """Act on the answer to the present offer; an answer to an older one means nothing now."""
        if selection.offer_id != self.offer.id or self.state == "setting_up":
            return
        cell = selection.cell
        if not cell:
            self._hear_silence(selection.probability, now_s)
        elif cell not in (offered.id for offered in self.offer.cells):
            self.fire("unexpected", now_s)
        else:
            # A lone choice may be chance, so only a menu that guards against idling resets this.
            if self.state != "choosing":
                self._doubts.end_silence()
            if cell == "stop":
                self.outbox.append(Stop("eeg"))
            event = self._event_of(cell)
            # Only an errand's first confirmation gains by it: a silence speaks against it.
            if event == "errand" and not selection.supplied:
                self._errand_probability = selection.probability
            self.fire(event, now_s, cell)

    def hear_alarm(self, sounding: bool, now_s: float) -> None:
        """Once a carer has answered, there is nobody left to fetch."""
        was_sounding, self.alarm_sounding = self.alarm_sounding, sounding
        about_help = self._subject in offers.ABOUT_HELP and "helped" in STATES[self.state].expects
        if was_sounding and not sounding and about_help:
            self.fire("helped", now_s)

    def hear_misfit(self, now_s: float) -> None:
        """Tell whoever is near, as the person may be unable to accept the offer that follows."""
        # Rounds for Stop mostly go unanswered, and the signal has its own watch during an errand.
        if self.state in ("setting_up", "ended", *UNDER_WAY):
            return
        if self.state == "asleep":  # they may really sleep, and an idle EEG proves little
            self.show(self.words("misfit"))
            return
        self.say(self.words("misfit"))
        self._doubts.note_misfit()
        if self.state == "choosing":
            self.fire("doubt", now_s)

    def switch_to(self, user: str) -> None:
        self.habits.switch_to(user)
        self._speller.take()
        self.leeway.forget()

    def take_menu_of(self, home: Home) -> None:
        """The new menu waits until the errand that is in hand is over."""
        self._next_menus = Menus(home, self.words)
        if self.state in ("choosing", "setting_up"):
            self._offer_menu()

    def show(self, text: str, failure: str = "") -> None:
        self.status = replace(self.status, words=text, failure=failure)

    def say(self, text: str, failure: str = "") -> None:
        self.show(text, failure)
        self.outbox.append(Speech(text, failure=failure))

    def entered(self, *_: Any) -> None:
        state = STATES[self.state]
        self._entered_s, timeout_s = self._now_s, state.timeout_s or math.inf
        if self.state == "checking_in":
            timeout_s = max(timeout_s, STOP_TIMES_TO_ANSWER * self.leeway.stop_time_s)
        self.timeout_at_s = self._now_s + timeout_s
        if self.state not in ("choosing", "confirming"):
            self._menus.path.clear()
        if self.state not in UNDER_WAY:
            self._withdraw_task()
        if self.awaited_id and self.state not in (*UNDER_WAY, "stopping"):
            self.awaited_id = ""
            self.habits.save()
        if self.state not in ("confirming", *UNDER_WAY, "stopping", "reporting"):
            self._subject = ""
        key = f"prompt.{self.state}"
        prompt = self.words(key) if key in self.words else ""
        if self.state == "confirming":
            prompt = self._question
        self.status = DialogueStatus(
            self.state,
            prompt,
            self.status.words,
            self._subject,
            unanswered=self._unanswered,
            failure=self.status.failure,
        )
        self._unanswered = False
        self._offer_menu()

    def on_set_up(self) -> None:
        self._doubts.clear()

    def on_wake(self, _cell: str) -> None:
        self.say(self.words("awake"))

    def on_sleep(self, _cell: str) -> None:
        self.say(self.words("asleep"))

    def on_silence(self) -> None:
        self._offer_menu()

    def on_long_silence(self) -> None:
        self.say(self.words("asleep.doubt" if self._doubts.count > 1 else "asleep"))

    def on_open(self, submenu: str) -> None:
        self._menus.path.append(submenu)
        self._offer_menu()

    def on_back(self, _cell: str) -> None:
        if self.state == "choosing":
            self._menus.path.pop()
            self._offer_menu()

    def on_answer(self, icon: str) -> None:
        self._doubts.end_silence()
        self.say(self._menus.answers[icon])
        self._offer_menu()

    def on_errand(self, icon: str) -> None:
        self._ask(icon, self._narrator.question(self._menus.errands[icon]))

    def on_help(self, icon: str) -> None:
        self._raised_alarm = not self.alarm_sounding
        self.outbox.append(HelpCall(True))
        self.on_errand(icon)

    def on_maybe_help(self, icon: str) -> None:
        """These menus run for hours, so one selection there may be chance."""
        self._raised_alarm = False
        self._ask(icon, self.words("confirm.need_help"))

    def on_no_help(self, _cell: str) -> None:
        self._ask("end_alarm", self.words("confirm.end_alarm"))

    def on_yes_end_alarm(self, _cell: str) -> None:
        self.outbox.append(HelpCall(False))

    def on_helped(self) -> None:
        self._helped = self.state in UNDER_WAY

    def on_check_in(self) -> None:
        self.say(self.words("check_in"))

    def on_carry_on(self, _cell: str) -> None:
        self.leeway.renew(self._now_s - self._entered_s)
        self.say(self.words("carrying_on"))

    def on_recalibrate(self, icon: str) -> None:
        self._ask(icon, self.words("confirm.recalibrate"))

    def on_doubt(self) -> None:
        self._doubts.clear()
        self._ask("recalibrate", self.words("confirm.doubt"))

    def on_quit(self, icon: str) -> None:
        self._ask(icon, self.words("confirm.quit"))

    def on_no(self, _cell: str) -> None:
        self._doubts.note(True)
        self.say(self.words("declined"))

    def on_yes_errand(self, _cell: str) -> None:
        self._call_if_help()
        self.leeway.renew(self._now_s - self._entered_s)
        self._doubts.note(False)
        self._start_errand()

    def on_harmless_errand(self, icon: str) -> None:
        self._subject = icon
        self.leeway.restart()
        self._start_errand()

    def on_unreachable(self, icon: str) -> None:
        self._subject = icon
        self._decline_errand()

    def _start_errand(self) -> None:
        errand = self._menus.errands[self._subject]
        self._helped, self.unconfirmed = False, not errand.confirm
        self.task_id = self.awaited_id = uuid.uuid4().hex
        self.outbox.append(TaskRequest(self.task_id, errand.kind, errand.target))
        self.say(self._narrator.start(errand))
        for icon in (*self._menus.path, errand.icon):
            self.habits.note(icon)

    def on_yes_unreachable(self, _cell: str) -> None:
        self._call_if_help()
        self._decline_errand()

    def _decline_errand(self) -> None:
        if self.practising:
            key = "practised.help" if self._subject == "help" else "practised"
            self.say(self.words(key, label=self._menus.errands[self._subject].label))
        else:
            self._fail(self._subject, "no_reply")

    def on_yes_recalibrate(self, _cell: str) -> None:
        self.outbox.append(SetupAction("recalibrate"))

    def on_yes_quit(self, _cell: str) -> None:
        self.say(self.words("goodbye"))

    def on_progress(self, progress: TaskProgress) -> None:
        if self.state == "executing":
            words = self._narrator.progress(self._menus.errands[self._subject], progress)
            # The reason for a pause is on show already, and says more.
            if words and progress.phase != "paused" and words != self.status.words:
                self.say(words)
            self.status = replace(
                self.status, remaining_s=progress.remaining_s, share=progress.share
            )

    def on_result(self, result: TaskResult) -> None:
        self.task_id = ""
        words = self._narrator.result(self._menus.errands[self._subject], result)
        if self._helped:
            self.say(self.words("helped"))
        else:
            self.say(words, (result.reason or "unknown") if result.outcome == "failed" else "")

    def on_lost(self, reason: str) -> None:
        self._fail(self._subject, reason)

    def on_timeout(self) -> None:
        if self.state == "stopping":
            self.say(self.words("stopped"))
        elif self.state == "checking_in":
            self._unanswered = True
            self._fail(self._subject, "no_answer")

    def on_type(self, cell: str) -> None:
        self._speller.type(cell)
        self._offer_menu()

    def on_speak(self, _cell: str) -> None:
        if text := self._speller.take():
            self.say(text)

    def on_unexpected(self) -> None:
        self.say(self.words("recovering"))

    def _event_of(self, cell: str) -> str:
        if cell == "no" and self._subject == "help" and self._raised_alarm:
            return "no_help"
        return offers.event_of(cell, self.state, self._subject, self._menus, self.robot_reachable)

    def _hear_silence(self, idle_probability: float, now_s: float) -> None:
        # A model that has drifted this far cannot be asked anything, so tell whoever is near.
        if self.state == "asleep" and self._doubts.note_silence_asleep(idle_probability):
            self.say(self.words("asleep.trying"))
        may_sleep = "long_silence" in STATES[self.state].expects
        is_long = may_sleep and self._doubts.note_silence(idle_probability)
        self.fire("long_silence" if is_long else "silence", now_s)

    def _ask(self, subject: str, question: str) -> None:
        self._subject, self._question = subject, question
        self.show("")
        self.outbox.append(Speech(question))

    def _fail(self, icon: str, reason: str) -> None:
        self.say(self._narrator.failure(self._menus.errands[icon], reason), reason)

    def _call_if_help(self) -> None:
        if self._subject == "help" and not self.alarm_sounding:
            self.outbox.append(HelpCall(True))

    def _withdraw_task(self) -> None:
        if self.task_id:
            self.outbox.append(TaskCancel(self.task_id))
        self.task_id = ""

    def _offer_menu(self) -> None:
        purpose, offer_id = STATES[self.state].offers, self.offer.id + 1
        if purpose is None:
            self.offer = Offer(offer_id)
        elif purpose == "spell":
            self.offer = offers.spelling_offer(offer_id, self._speller)
            self.status = replace(self.status, typed=self._speller.text)
        elif purpose == "choose":
            self._menus, self._next_menus = self._next_menus or self._menus, None
            self._menus.show_seen(self.seen, self.seen_task)
            self.offer = offers.menu_offer(offer_id, self._menus, self.habits)
        else:
            ids = offers.small_menu(self.state, self._subject, self._safety.offer_quit)
            confirms, self._errand_probability = self._errand_probability, 0.0
            self.offer = offers.small_offer(offer_id, purpose, self._menus, ids, confirms)
