"""The dialogue among the other components: its messages, its heartbeat and its watchdogs."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from bci_robot.dialogue.dialogue import Dialogue
from bci_robot.dialogue.states import UNDER_WAY
from bci_robot.home.home import load_home
from bci_robot.messages.decoding import Misfit
from bci_robot.messages.dialogue import (
    AlarmStatus,
    DialogueStatus,
    HelpCall,
    MenuEdited,
    Offer,
    Selection,
    Speech,
    StopEvidence,
)
from bci_robot.messages.errands import (
    Heartbeat,
    Stop,
    TaskCancel,
    TaskProgress,
    TaskRequest,
    TaskResult,
)
from bci_robot.messages.navigation import Odometry
from bci_robot.messages.nodes import Alive
from bci_robot.messages.pictures import SeenObjects
from bci_robot.messages.setup import (
    InputStatus,
    LearningStatus,
    Readability,
    SetupAction,
    SetupStatus,
)
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError

TASK_SILENCE_S = 10.0
"""A task reports once a second, so one that is silent for this long is gone."""
LONGEST_PAUSE_S = 60.0
"""After this long without a readable EEG, nobody expects the robot to carry on."""
GOODBYE_S = 2.0
OFFER_AGAIN_S = 30.0
"""Were an offer or its answer lost, each side would wait for the other for ever."""


class DialogueComponent(Component):
    """An errand ends when any of `watched_nodes` restarts, or is silent for `link_timeout_s`."""

    subscribes = (
        *(Selection, TaskProgress, TaskResult, Stop, AlarmStatus, Odometry),
        *(Alive, InputStatus, Readability, Misfit, SetupStatus, MenuEdited, SeenObjects),
        *(LearningStatus, StopEvidence),
    )
    publishes = (
        *(Offer, DialogueStatus, Speech, HelpCall, SetupAction),
        *(TaskRequest, TaskCancel, Heartbeat, Stop),
    )

    def __init__(
        self,
        dialogue: Dialogue,
        watched_nodes: Sequence[str] = (),
        link_timeout_s: float = 0.35,
        period_s: float = 0.05,
    ) -> None:
        self.dialogue = dialogue
        self.period_s = period_s
        self.unasked_task: Callable[[], str] = str
        """The id of a trip to the dock, which the heartbeat names while there is no errand."""
        self._link_timeout_s = link_timeout_s
        self._heard_s = dict.fromkeys(watched_nodes, -math.inf)
        self._began_s: dict[str, float] = {}
        self._task_heard_s = 0.0
        self._paused_since_s: float | None = math.inf
        self._input, self._readability = InputStatus(False, "eeg"), Readability(True)
        self._told = self._why_stopped = ""
        self._ticked_s = math.inf
        self._ended_s = math.inf
        self._setup = SetupStatus("board")
        self._sent: dict[type, Any] = {}
        self._beat_due = False
        self._offered = (0, 0.0)

    def start(self, now_s: float) -> Messages:
        self.dialogue.fire("setting_up", now_s)
        return self._news()

    def handle(self, message: Any, now_s: float) -> Messages:
        dialogue = self.dialogue
        match message:
            case Alive():
                if not (self._has_restarted(message, now_s) and dialogue.state in UNDER_WAY):
                    return ()
                dialogue.fire("lost", now_s, "link_lost")
            case Odometry(pose):
                dialogue.leeway.move_to(pose)
                return ()
            case Selection():
                dialogue.robot_reachable = self._all_alive(now_s) and not dialogue.practising
                if dialogue.state not in UNDER_WAY:
                    self._task_heard_s = now_s
                dialogue.select(message, now_s)
            case Stop():
                dialogue.fire("stop", now_s, message.source)
            case TaskProgress(id_) | TaskResult(id_) if id_ and id_ == dialogue.awaited_id:
                self._task_heard_s = now_s
                event = "result" if isinstance(message, TaskResult) else "progress"
                dialogue.fire(event, now_s, message)
            case AlarmStatus(causes):
                dialogue.hear_alarm(bool(causes), now_s)
            case Misfit():
                dialogue.hear_misfit(now_s)
            case MenuEdited():
                with suppress(BciRobotError):  # edited again meanwhile, by hand and wrongly
                    dialogue.take_menu_of(load_home(dialogue.home_path))
            case SeenObjects():
                dialogue.seen = message
            case InputStatus():
                self._input = message
                self._review_pause(now_s)
            case LearningStatus(proven):
                dialogue.practising = not proven
            case Readability():
                self._readability = message
                self._review_pause(now_s)
            case StopEvidence(leaning):
                dialogue.leeway.leaning = leaning
            case SetupStatus():
                self._set_setup(message, now_s)
        return self._news()

    def tick(self, now_s: float) -> Messages:
        dialogue = self.dialogue
        if dialogue.state in UNDER_WAY and (reason := self._reason_to_give_up(now_s)):
            dialogue.fire("lost", now_s, reason)
        elapsed_s, self._ticked_s = max(now_s - self._ticked_s, 0.0), now_s
        if dialogue.state == "executing" and self._paused_since_s is None:
            dialogue.leeway.work(elapsed_s)
            if dialogue.leeway.is_spent:
                dialogue.fire("check_in", now_s)
            else:
                self._explain_waiting()
        if now_s >= dialogue.timeout_at_s:
            dialogue.fire("timeout", now_s)
        if dialogue.state == "ended":
            self._ended_s = min(self._ended_s, now_s)
            self.finished = now_s - self._ended_s >= GOODBYE_S
        if self._offered[0] != dialogue.offer.id:
            self._offered = (dialogue.offer.id, now_s)
        elif now_s - self._offered[1] >= OFFER_AGAIN_S:
            self._offered = (dialogue.offer.id, now_s)
            self._sent.pop(Offer, None)
        # The watchdogs need every tick; the heartbeat, every other one.
        self._beat_due = not self._beat_due
        if self._beat_due:
            self._sent.pop(Heartbeat, None)
        return self._news()

    def close(self, now_s: float) -> Messages:
        task_id = self.dialogue.task_id
        farewell = (Heartbeat(), Offer(self.dialogue.offer.id + 1))
        return (Stop("shutdown"), TaskCancel(task_id), *farewell) if task_id else farewell

    def _has_restarted(self, alive: Alive, now_s: float) -> bool:
        """Note a sign of life. A new node has forgotten, say, that the headset is off."""
        if (name := alive.node_name) not in self._heard_s:
            return False
        before_s = self._began_s.get(name, alive.began_s)
        self._heard_s[name], self._began_s[name] = now_s, alive.began_s
        return alive.began_s != before_s

    def _all_alive(self, now_s: float) -> bool:
        return all(now_s - at_s <= self._link_timeout_s for at_s in self._heard_s.values())

    def _reason_to_give_up(self, now_s: float) -> str:
        if not self._all_alive(now_s):
            return "link_lost"
        if self._paused_since_s is not None and now_s - self._paused_since_s > LONGEST_PAUSE_S:
            return "input_lost"
        silence_s = max(TASK_SILENCE_S, 2 * self._link_timeout_s)
        return "no_reply" if now_s - self._task_heard_s > silence_s else ""

    def _review_pause(self, now_s: float) -> None:
        """Motion needs proof that the person could stop it."""
        dialogue = self.dialogue
        cause, was_paused = self._why_paused(), self._paused_since_s is not None
        if cause and not was_paused:
            self._paused_since_s = now_s
            if dialogue.state != "setting_up":
                dialogue.say(cause)
        elif was_paused and self._told and dialogue.status.words == self._told:
            dialogue.show(cause)  # one cause may give way to another
        self._told = cause
        if not cause:
            self._paused_since_s = None

    def _explain_waiting(self) -> None:
        """Shown and not spoken, since the person is in the middle of a selection."""
        dialogue, words = self.dialogue, self.dialogue.words("awaiting_stop")
        if dialogue.leeway.awaits_stop:
            dialogue.show(words)
        elif dialogue.status.words == words:
            dialogue.show(dialogue.words("carrying_on"))

    def _why_paused(self) -> str:
        words = self.dialogue.words
        if not self._input.ready:
            return words.closest(f"input.{self._input.problem}", self._input.cause)
        key = f"signal.{self._readability.cause}"
        return "" if self._readability.readable else words(key if key in words else "input.eeg")

    def _set_setup(self, status: SetupStatus, now_s: float) -> None:
        before, self._setup = self._setup, status
        if status.user != before.user:
            self.dialogue.switch_to(status.user)
        if (status.step == "use") == (self.dialogue.state == "setting_up"):
            interrupted = self.dialogue.state in UNDER_WAY
            self.dialogue.fire("set_up" if status.step == "use" else "setting_up", now_s)
            if interrupted:
                purpose = "electrodes" if status.step == "electrodes" else "calibration"
                self._why_stopped = self.dialogue.words(f"stopped.{purpose}")
                self.dialogue.say(self._why_stopped)
            elif status.step == "use" and self.dialogue.status.words == self._why_stopped:
                self.dialogue.show("")

    def _news(self) -> Messages:
        """What changed. The heartbeat goes first: it is what moves and stops the robot."""
        dialogue = self.dialogue
        task_id = dialogue.task_id or self.unasked_task()
        paused = self._paused_since_s is not None or dialogue.state == "checking_in"
        paused |= dialogue.practising or dialogue.leeway.awaits_stop
        limit_m_s = dialogue.leeway.speed_limit_m_s if task_id else 0.0
        heartbeat = Heartbeat(
            task_id, paused, limit_m_s, bool(dialogue.task_id) and dialogue.unconfirmed
        )
        states = (heartbeat, dialogue.status, dialogue.offer)
        changed = [state for state in states if self._sent.get(type(state)) != state]
        self._sent.update((type(state), state) for state in changed)
        events, dialogue.outbox = dialogue.outbox, []
        return sorted(events + changed, key=lambda message: not isinstance(message, Heartbeat))
