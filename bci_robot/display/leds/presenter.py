"""Presents rounds on the LED board."""

import math
from dataclasses import dataclass, field
from typing import Any

from bci_robot.config.sections.leds import LedSettings
from bci_robot.display.leds.driver import POLL_S, LedBoard, Shown
from bci_robot.display.leds.frames import N_LEDS, Light, check_codes
from bci_robot.eeg.frequency_targets import frequency_hz
from bci_robot.messages.errands import Heartbeat
from bci_robot.messages.stimulus import (
    DisplayStatus,
    Flash,
    FlashPlan,
    FlickerConsent,
    Onset,
    Round,
    Slot,
)
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError

_HEARTBEAT_S = 0.7
_NO_CONSENT = "The LEDs stay dark until the seizure warning is acknowledged."
_STATUS_S = 0.5
_CUE_SHARE = 0.6
"""Of the lead, so that a dark moment parts the cue from the stimulation."""


@dataclass
class _Presentation:
    round: Round
    lights: list[Light]
    due_s: float | None = None
    """When the next command is due; None until the lead has begun."""
    end_s: float = math.inf
    next_slot: int = 0
    slots: dict[int, tuple[Slot, FlashPlan]] = field(default_factory=dict)
    announced: bool = False


class LedPresenter(Component):
    """Option `i` is LED `i`. A round that is cut short is never taken up again."""

    subscribes = (Round, FlashPlan, FlickerConsent, Heartbeat)
    publishes = (Onset, Flash, DisplayStatus)
    period_s = POLL_S

    def __init__(self, board: LedBoard, settings: LedSettings) -> None:
        self._board = board
        self._settings = settings
        self._consent = False
        self._heartbeat_s = -math.inf
        self._round: Round | None = None
        self._current: _Presentation | None = None
        self._early_plan: FlashPlan | None = None
        self._refusal = ""
        self._interruptions = 0
        self._status: DisplayStatus | None = None
        self._status_s = -math.inf

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Heartbeat):
            self._heartbeat_s = now_s
            return ()
        if isinstance(message, FlickerConsent):
            self._consent = message.granted
        elif isinstance(message, Round):
            self._take_round(message, now_s)
        else:
            self._take_plan(message)
        return self._guard(now_s)

    def tick(self, now_s: float) -> Messages:
        news = [message for shown in self._board.poll(now_s) for message in self._news(shown)]
        news += self._guard(now_s)
        if self._current and self._status and self._status.ready:
            self._advance(self._current, now_s)
        return news

    def close(self, now_s: float) -> Messages:
        self._board.close(now_s)
        return (DisplayStatus("leds", False, "The LED driver has ended."),)

    def _take_round(self, new: Round, now_s: float) -> None:
        if new == self._round:
            return
        self._end(now_s)
        self._round = new
        if new.device != "leds" or not new.options:
            return
        try:
            self._current = _Presentation(new, self._lights(new))
        except BciRobotError as error:
            self._refusal = str(error)
        if self._early_plan and self._early_plan.round_id == new.id:
            self._take_plan(self._early_plan)

    def _lights(self, new: Round) -> list[Light]:
        if new.stimulus == "codes" and self._board.plays_codes:
            check_codes(new.codes)
        elif len(new.options) > N_LEDS or new.stimulus not in ("flashes", "flicker"):
            raise BciRobotError(
                f"The LEDs can flash or flicker up to {N_LEDS} options. Use the screen."
            )
        if new.stimulus != "flicker":
            return []
        duty, brightness = self._settings.duty_percent, self._settings.brightness_percent
        return [Light(frequency_hz(each.target), 0, duty, brightness) for each in new.options]

    def _take_plan(self, plan: FlashPlan) -> None:
        current = self._current
        if not self._round or plan.round_id != self._round.id:
            self._early_plan = plan  # over ROS it may overtake its round
        elif current:
            current.slots = {i: each for i, each in current.slots.items() if i < plan.first_slot}
            for index, slot in enumerate(plan.slots, plan.first_slot):
                if index >= current.next_slot:
                    current.slots[index] = (slot, plan)

    def _guard(self, now_s: float) -> list[DisplayStatus]:
        """Go dark if anything is amiss, and say how things stand."""
        problem = self._problem(now_s)
        self._interruptions = self._board.interruptions
        self._refusal = ""
        if problem and self._current and self._current.due_s is not None:
            self._end(now_s)
        status = DisplayStatus(
            "leds", not problem, problem, cause="lights_off" if problem == _NO_CONSENT else ""
        )
        if status == self._status and now_s - self._status_s < _STATUS_S - POLL_S / 2:
            return []
        self._status, self._status_s = status, now_s
        return [status]

    def _problem(self, now_s: float) -> str:
        if self._refusal or not self._board.ready:
            return self._refusal or self._board.problem
        if not self._consent:
            return _NO_CONSENT
        if now_s - self._heartbeat_s > _HEARTBEAT_S:
            return "The LEDs stay dark while the dialogue is silent."
        if self._interruptions != self._board.interruptions:
            return "The LED board did not hear this computer for a moment, and went dark."
        return ""

    def _end(self, now_s: float) -> None:
        if self._current:
            self._board.dark(now_s)
        self._current = None

    def _advance(self, current: _Presentation, now_s: float) -> None:
        shown = current.round
        if current.due_s is None:
            current.due_s = now_s + shown.lead_s
            cued = [i for i, option in enumerate(shown.options) if option.target == shown.cue]
            if cued and shown.lead_s:
                brightness = self._settings.brightness_percent
                self._board.flash(cued, _CUE_SHARE * shown.lead_s, brightness, now_s, sync=False)
            if shown.stimulus == "codes":
                self._board.load_codes(shown.codes)
        if now_s < current.due_s - POLL_S / 2 or shown.max_s <= 0:
            return
        if shown.stimulus == "flicker":
            current.due_s = math.inf
            self._board.flicker(current.lights, shown.max_s, now_s, (current, ()))
        elif shown.stimulus == "codes":
            current.due_s, brightness = math.inf, self._settings.brightness_percent
            self._board.play_codes(shown.max_s, brightness, now_s, (current, ()))
        elif current.next_slot in current.slots:
            self._flash(current, current.due_s, now_s)

    def _flash(self, current: _Presentation, due_s: float, now_s: float) -> None:
        slot, plan = current.slots.pop(current.next_slot)
        current.next_slot += 1
        # After a stall the flashes go on at their period: they never hurry to catch up.
        current.due_s = (due_s if now_s - due_s < 2 * POLL_S else now_s) + plan.period_s
        current.end_s = min(current.end_s, now_s + current.round.max_s)
        items = tuple(item for item in slot.items if 0 <= item < len(current.round.options))
        if items and now_s < current.end_s - POLL_S / 2:
            lit_s = min(plan.lit_s, current.end_s - now_s)
            brightness = self._settings.brightness_percent
            self._board.flash(items, lit_s, brightness, now_s, (current, items))

    def _news(self, shown: Shown) -> list[Any]:
        if not isinstance(shown.label, tuple):
            return []
        presentation, items = shown.label
        round_id = presentation.round.id
        news: list[Any] = [] if presentation.announced else [Onset(round_id, shown.onset_s)]
        presentation.announced = True
        return [*news, Flash(shown.onset_s, items, round_id)] if items else news
