"""Turns the switch's contact, or gestures in the EEG, into presses that were meant."""

import math
from typing import TYPE_CHECKING, Any

from bci_robot.config.sections.presses import SwitchSettings
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.errands import Stop
from bci_robot.messages.presses import Press, Switch
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError

if TYPE_CHECKING:
    from bci_robot.eeg.gestures import GestureDetector


class Presses(Component):
    """With `stops`, each press is a stop. A switch that sticks shut presses once."""

    publishes = (Press, Stop)

    def __init__(self, settings: SwitchSettings, stops: bool, period_s: float = 0.02) -> None:
        self.subscribes = (Switch, *((StreamInfo, Chunk) if settings.gesture else ()))
        self.period_s = period_s if settings.hold_s else None
        self._settings = settings
        self._stops = stops
        self._closed = False
        self._closed_s = math.inf
        self._last_s = -math.inf
        self._gestures: GestureDetector | None = None
        self._n_channels = 0

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Switch(closed) if closed != self._closed:
                held = self.tick(now_s)
                self._closed, self._closed_s = closed, now_s if closed else math.inf
                return held or self.tick(now_s)
            case StreamInfo():
                self._watch(message)
            case Chunk() if self._gestures and len(message.data_uv) == self._n_channels:
                return [each for at_s in self._gestures.push(message) for each in self._press(at_s)]
        return ()

    def tick(self, now_s: float) -> Messages:
        if now_s - self._closed_s < self._settings.hold_s:
            return ()
        closed_s, self._closed_s = self._closed_s, math.inf
        return self._press(closed_s)

    def _watch(self, info: StreamInfo) -> None:
        from bci_robot.eeg.gestures import gesture_detector

        self._gestures = gesture_detector(self._settings.gesture, info)
        self._n_channels = len(info.channels)
        if self._gestures is None:
            raise BciRobotError(
                f"A clench cannot be read at {info.rate_hz:g} Hz. Set switch.gesture to blink."
            )

    def _press(self, time_s: float) -> Messages:
        if self._stops:
            return (Stop("press"),)
        if time_s - self._last_s < self._settings.debounce_s:
            return ()
        self._last_s = time_s
        return (Press(time_s),)
