"""Knows whether the person can select."""

import math
from collections.abc import Callable, Collection
from typing import Any

from bci_robot.eeg.quality import DEAD_STATES
from bci_robot.messages.eeg import ChannelQuality, SignalStatus
from bci_robot.messages.setup import InputStatus
from bci_robot.messages.stimulus import Device, DisplayStatus
from bci_robot.runtime.component import Component, Messages


class Readiness(Component):
    """A status that is not renewed within `stale_s` counts as bad news."""

    subscribes = (SignalStatus, DisplayStatus)
    publishes = (InputStatus,)
    period_s = 0.25

    def __init__(
        self,
        devices: Collection[Device],
        stale_s: float,
        has_models: Callable[[], bool] = lambda: True,
        needs_eeg: bool = True,
    ) -> None:
        self._devices = devices
        self._needs_eeg = needs_eeg
        self._has_models = has_models
        self._stale_s = stale_s
        self._good_s: dict[str, float] = {}
        self._most_working: dict[tuple[str, ...], int] = {}
        self._causes: dict[str, str] = {}
        self._status: InputStatus | None = None

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, DisplayStatus):
            name, good = str(message.device), message.ready
            self._causes[name] = "" if good else message.cause or name
        else:
            name, good = "eeg", message.alive and self._enough_work(message.channels)
        self._good_s[name] = now_s if good else -math.inf
        return self.tick(now_s)

    def _enough_work(self, channels: tuple[ChannelQuality, ...]) -> bool:
        """At least half of the most that ever did: a board may have inputs that nobody wears."""
        names = tuple(channel.name for channel in channels)
        n_working = sum(channel.state not in DEAD_STATES for channel in channels)
        most = self._most_working[names] = max(n_working, self._most_working.get(names, 1))
        return not channels or 2 * n_working >= most

    def tick(self, now_s: float) -> Messages:
        def is_good(name: str) -> bool:
            return now_s - self._good_s.get(name, -math.inf) <= self._stale_s

        if self._needs_eeg and not is_good("eeg"):
            status = InputStatus(False, "eeg")
        elif unready := sorted(each for each in self._devices if not is_good(each)):
            status = InputStatus(False, "display", self._causes.get(unready[0], ""))
        elif not self._has_models():
            status = InputStatus(False, "model")
        else:
            status = InputStatus(True)
        changed, self._status = status != self._status, status
        return (status,) if changed else ()
