"""Public names that are imported on first use, so that starting a command stays quick."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def lazy_names(
    owner: str, names_by_module: dict[str, tuple[str, ...]]
) -> tuple[list[str], Callable[[str], Any], Callable[[], list[str]]]:
    """A module's `__all__`, `__getattr__` and `__dir__`."""
    homes = {name: module for module, names in names_by_module.items() for name in names}

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {owner!r} has no attribute {name!r}")
        return getattr(import_module(f"bci_robot.{homes[name]}"), name)

    return sorted(homes), find, lambda: sorted(homes)
