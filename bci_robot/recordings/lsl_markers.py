"""Trials, flashes and decisions as a Lab Streaming Layer stream, for other recorders."""

from collections import deque
from typing import Any

from bci_robot.eeg.lsl import load_pylsl
from bci_robot.messages.decoding import Decision
from bci_robot.messages.stimulus import Code, Flash, Onset, Round
from bci_robot.recordings.code_events import code_changes
from bci_robot.recordings.recording import UNKNOWN
from bci_robot.runtime.component import Component, Messages

MARKER_STREAM = "bci-robot"


class LslMarkers(Component):
    """Publishes trials, flashes and decisions as text markers, stamped with their real times."""

    subscribes = (Round, Onset, Flash, Decision)

    def __init__(self) -> None:
        self._round = Round(0)
        self._codes: tuple[Code, ...] = ()
        self._outlet: Any = None
        self._offsets_s: deque[float] = deque(maxlen=20)

    def start(self, now_s: float) -> Messages:
        self._lsl = lsl = load_pylsl()
        info = lsl.StreamInfo(MARKER_STREAM, "Markers", 1, 0, lsl.cf_string, MARKER_STREAM)
        self._outlet = lsl.StreamOutlet(info)
        return ()

    def handle(self, message: Round | Onset | Flash | Decision, now_s: float) -> Messages:
        self._offsets_s.append(self._lsl.local_clock() - now_s)
        if isinstance(message, Round):
            self._round = message
        elif isinstance(message, Onset):
            shown = self._round if self._round.id == message.round_id else Round(0)
            gone = [code for code in self._codes if code not in shown.codes]
            # All the codes each time, since the other recorder may have only just started.
            for name in code_changes(gone, shown.codes):
                self._send(name, message.time_s)
            self._codes = shown.codes
            self._send(f"trial/{shown.cue or UNKNOWN}", message.time_s)
        elif isinstance(message, Flash):
            self._send(f"flash/{' '.join(map(str, message.items))}", message.onset_s)
        else:
            self._send(f"decision/{message.choice}", message.time_s)
        return ()

    def close(self, now_s: float) -> Messages:
        self._outlet = None
        return ()

    def _send(self, text: str, time_s: float) -> None:
        self._outlet.push_sample([text], time_s + min(self._offsets_s))
