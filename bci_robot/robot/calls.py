"""One call to a lab's server at a time, and a watch on every action that was told to stop."""

import math
from dataclasses import dataclass
from typing import Any

from bci_robot.home.skill_schema import LabCall
from bci_robot.messages.calls import Call, CallCancel, CallFeedback, CallResult
from bci_robot.messages.skills import CancelIgnored

SERVER_WAIT_S = 5.0
RETRY_S = 0.5


@dataclass
class SentCall:
    """What has become of one call."""

    written: LabCall
    message: Call
    end: str = ""
    """A `CallResult`'s status; or withdrawn, timed_out or not_cancelled."""
    words: str = ""
    running: bool = False
    share: float = 0.0
    sent_s: float = 0.0
    retry_s: float = math.inf
    """When to look for its server again. Until then nothing is under way."""
    cancelled_s: float = math.inf
    timed_out: bool = False


class LabCalls:
    """What it wants sent collects in `outbox`. `speed` is the stack's seconds per real second."""

    def __init__(self, outbox: list[Any], speed: float) -> None:
        self._outbox = outbox
        self._speed = speed
        self._open: dict[int, SentCall] = {}
        self._last_id = 0
        self._now_s = 0.0

    @property
    def driving(self) -> bool:
        """Whether an action that moves the base is running, and has not been cancelled."""
        return any(
            call.written.drives and call.running and math.isinf(call.cancelled_s)
            for call in self._open.values()
        )

    @property
    def is_busy(self) -> bool:
        return bool(self._open)

    @property
    def is_winding_down(self) -> bool:
        return any(math.isfinite(call.cancelled_s) for call in self._open.values())

    def begin(self, written: LabCall, values: dict[str, Any] | None = None) -> SentCall:
        self._last_id += 1
        named = (written.kind, written.name, written.full_type, written.fields_json(values))
        call = SentCall(written, Call(self._last_id, *named, written.progress_field))
        call.sent_s = self._now_s
        self._open[self._last_id] = call
        self._outbox.append(call.message)
        return call

    def withdraw(self) -> None:
        """Cancel what can be. A request or a message that has gone cannot be taken back."""
        for call in list(self._open.values()):
            self._cancel(call)

    def hear(self, message: CallFeedback | CallResult, now_s: float) -> None:
        self._now_s = now_s
        if (call := self._open.get(message.id)) is None:
            return
        if isinstance(message, CallFeedback):
            call.running = True
            if math.isfinite(share := message.progress / call.written.progress_max):
                call.share = min(max(share, 0.0), 1.0)
            return
        cancelled = math.isfinite(call.cancelled_s)
        patience_s = min(SERVER_WAIT_S, call.written.deadline_s) * self._speed
        if message.status == "absent" and not cancelled and now_s - call.sent_s < patience_s:
            call.retry_s = now_s + RETRY_S * self._speed
        elif cancelled and message.status != "succeeded":
            self._end(call, "timed_out" if call.timed_out else "withdrawn")
        else:
            call.words = message.message
            self._end(call, message.status)

    def tick(self, now_s: float) -> None:
        self._now_s = now_s
        for call in list(self._open.values()):
            written = call.written
            if now_s >= call.retry_s:
                call.retry_s = math.inf
                self._outbox.append(call.message)
            elif now_s - call.cancelled_s > written.cancel_s * self._speed:
                self._outbox.append(CancelIgnored(written.name))
                self._end(call, "not_cancelled")
            elif now_s - call.sent_s > written.deadline_s * self._speed:
                call.timed_out |= math.isinf(call.cancelled_s)
                self._cancel(call)

    def _cancel(self, call: SentCall) -> None:
        if math.isfinite(call.retry_s):
            self._end(call, "absent" if call.timed_out else "withdrawn")
        elif not call.written.action:
            if call.timed_out:
                self._outbox.append(CallCancel(call.message.id))
                self._end(call, "timed_out")
        elif math.isinf(call.cancelled_s):
            call.cancelled_s = self._now_s
            self._outbox.append(CallCancel(call.message.id))

    def _end(self, call: SentCall, end: str) -> None:
        call.end = end
        del self._open[call.message.id]
