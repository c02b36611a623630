"""The registry of decoding methods, gathered from each paradigm's `methods.py`.

No decoder is imported until it is asked for.
"""

from __future__ import annotations

from importlib import import_module
from importlib.util import find_spec, resolve_name
from types import ModuleType
from typing import TYPE_CHECKING, Any

from bci_robot.config.paradigms import PARADIGMS
from bci_robot.decoders.paradigm.method import Method
from bci_robot.runtime.errors import BciRobotError

if TYPE_CHECKING:
    from bci_robot.decoders.base import Decoder


def _listings() -> list[ModuleType]:
    modules = (f"{folder}.methods" for folder in PARADIGMS.values())
    return [import_module(module) for module in modules if find_spec(module)]


def all_methods() -> tuple[Method, ...]:
    return tuple(row for listing in _listings() for row in listing.METHODS)


def stored_classes() -> dict[str, str]:
    """All that a model file may hold: each name in files, and its class.

    Users' models hold these names, so they never change. A class that moves changes only its path.
    """
    return {
        name: resolve_name(path, listing.__package__)
        for listing in _listings()
        for name, path in listing.STORED_CLASSES.items()
    }


def method_names(paradigm: str | None = None) -> tuple[str, ...]:
    """The names `--method` takes, for one paradigm or for any."""
    return tuple(
        dict.fromkeys(row.name for row in all_methods() if paradigm in (None, row.paradigm))
    )


def find_method(paradigm: str, name: str) -> Method:
    for row in all_methods():
        if (row.paradigm, row.name) == (paradigm, name):
            return row
    raise BciRobotError(
        f"There is no {paradigm} method {name!r}. Choose from: {', '.join(method_names(paradigm))}."
    )


def make_decoder(paradigm: str, method: str = "default") -> Decoder:
    """An uncalibrated decoder."""
    row = find_method(paradigm, method)
    return stored_class(row.decoder)(**row.arguments)


def stored_class(name: str) -> Any:
    module, _, attribute = stored_classes()[name].rpartition(".")
    return getattr(import_module(module), attribute)


def stored_name(kind: type) -> str | None:
    """None for a class that model files cannot hold."""
    names = {path: name for name, path in stored_classes().items()}
    return names.get(f"{kind.__module__}.{kind.__name__}")
