"""What nodes tell each other about themselves."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Alive:
    """A node's sign of life."""

    node_name: str
    began_s: float = 0.0
    """When it started, by its own clock. A change shows a restart, however quick."""
