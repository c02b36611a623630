"""How the person answers, for the page's instructions and status."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Answering:
    paradigms: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """The title and the way of each."""
    stop_paradigm: str = ""
    switch_key: str = ""
    gesture: str = ""
    switch_stops: bool = False
    needs_eeg: bool = True
    led_board: bool = False
