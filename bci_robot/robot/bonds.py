"""Notices a dead Nav2 server from the pulses that it exchanges with its lifecycle manager.

The manager itself waits seconds, and until then the other servers drive on: without a planner,
without AMCL, even without the navigator that would have cancelled the path.
"""

from dataclasses import dataclass

FORGET_AFTER_S = 15.0
"""By then a manager has taken the other servers down, and they refuse goals by themselves."""


@dataclass
class _End:
    server: str
    heard_s: float
    patience_s: float


class BondWatch:
    """Each bond has two ends, both named after the server. Either may fall silent."""

    def __init__(self, timeout_s: float) -> None:
        self._timeout_s = timeout_s
        self._ends: dict[str, _End] = {}

    def hear(self, server: str, end_id: str, active: bool, period_s: float, now_s: float) -> None:
        if not active or end_id not in self._ends:  # it was shut down on purpose, or it is back
            self._ends = {
                id: end
                for id, end in self._ends.items()
                if end.server != server or (active and now_s - end.heard_s <= end.patience_s)
            }
        if active:
            self._ends[end_id] = _End(server, now_s, max(self._timeout_s, 2.5 * period_s))

    def silent(self, now_s: float) -> str:
        """The name of a server whose bond has fallen silent, or ""."""
        self._ends = {
            id: end for id, end in self._ends.items() if now_s - end.heard_s < FORGET_AFTER_S
        }
        late = (end.server for end in self._ends.values() if now_s - end.heard_s > end.patience_s)
        return min(late, default="")
