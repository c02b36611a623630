"""Displays with perfect timing, for when no browser or board does the stimulating."""

from typing import Any

from bci_robot.messages.stimulus import Device, DisplayStatus, Flash, FlashPlan, Onset, Round, Slot
from bci_robot.runtime.component import Component, Messages


class ReadyDisplays(Component):
    """Reports devices as ready."""

    publishes = (DisplayStatus,)
    period_s = 0.5

    def __init__(self, devices: tuple[Device, ...]) -> None:
        self._statuses = [DisplayStatus(device, ready=True) for device in devices]

    def tick(self, now_s: float) -> Messages:
        return self._statuses


class VirtualScreen(Component):
    """Plays rounds on time. Each event is announced a tick early, so that nobody hears it late."""

    subscribes = (Round, FlashPlan)
    publishes = (Onset, Flash)

    def __init__(self, devices: tuple[Device, ...], period_s: float = 0.05) -> None:
        self.period_s = period_s
        self._notice_s = 1.5 * period_s
        self._devices = devices
        self._round: Round | None = None
        self._onset_s = 0.0
        self._began = False
        self._slots: list[Slot] = []
        self._slot_s = 0.0
        self._next = 0

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, Round):
            mine = message.options and message.device in self._devices
            self._round = message if mine else None
            self._onset_s = now_s + message.lead_s
            self._began, self._slots, self._next = False, [], 0
        elif self._round and message.round_id == self._round.id:
            self._slots[message.first_slot :] = message.slots
            self._slot_s = message.period_s
        return ()

    def tick(self, now_s: float) -> Messages:
        elapsed_s = now_s + self._notice_s - self._onset_s
        if self._round is None or elapsed_s < 0:
            return ()
        shown: list[Any] = []
        if not self._began:
            self._began = True
            shown.append(Onset(self._round.id, self._onset_s))
        until_s = min(elapsed_s, self._round.max_s - 1e-6)
        while self._next < len(self._slots) and (at_s := self._next * self._slot_s) <= until_s:
            if items := self._slots[self._next].items:
                shown.append(Flash(self._onset_s + at_s, items, self._round.id))
            self._next += 1
        return shown
