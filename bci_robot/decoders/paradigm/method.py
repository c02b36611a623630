"""An entry in a paradigm's list of decoding methods."""

from dataclasses import dataclass, field
from typing import Any

from bci_robot.runtime.plugins import Plugin


@dataclass(frozen=True)
class Method:
    paradigm: str
    name: str
    decoder: str
    """Its class, by the name in the paradigm's `STORED_CLASSES`; or a plug-in's factory."""
    summary: str
    arguments: dict[str, Any] = field(default_factory=dict)
    plugin: Plugin | None = None
