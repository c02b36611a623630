"""A person's one switch."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Switch:
    """The switch goes down, or comes up: a key on the page, or whatever another node reads."""

    closed: bool


@dataclass(frozen=True)
class Press:
    """A closing of the switch, or a gesture, that was meant."""

    time_s: float
    """When it began. It is known only later."""
