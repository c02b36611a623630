"""What nodes tell each other about themselves."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Alive:
    """A node's sign of life."""

    node_name: str
