"""The registry of decoding methods, from each paradigm's `methods.py` and from plug-ins.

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
from bci_robot.runtime.plugins import Plugin, installed_plugins

if TYPE_CHECKING:
    from bci_robot.decoders.base import Decoder


def _listings() -> list[ModuleType]:
    modules = (f"{folder}.methods" for folder in PARADIGMS.values())
    return [import_module(module) for module in modules if find_spec(module)]


def all_methods() -> tuple[Method, ...]:
    """Those that ship with bci-robot."""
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
    """The names `--method` takes, for one paradigm or for any.

    Every plug-in is among them, since only loading one tells its paradigm.
    """
    shipped = (row.name for row in all_methods() if paradigm in (None, row.paradigm))
    return tuple(dict.fromkeys([*shipped, *installed_plugins("decoder")]))


def find_method(paradigm: str, name: str) -> Method:
    """One that is shipped wins over a plug-in of its name."""
    for row in all_methods():
        if (row.paradigm, row.name) == (paradigm, name):
            return row
    if name not in installed_plugins("decoder"):
        names = ", ".join(method_names(paradigm))
        raise BciRobotError(f"There is no {paradigm} method {name!r}. Choose from: {names}.")
    if (row := plugin_method(name)).paradigm != paradigm:
        raise BciRobotError(
            f"The method {name} decodes {row.paradigm}, not {paradigm}. "
            f"Use it with {row.paradigm} recordings, or with --paradigm {row.paradigm}."
        )
    return row


def plugin_method(name: str) -> Method:
    """Loads an installed plug-in, and raises if it is broken."""
    plugin = installed_plugins("decoder")[name]
    paradigm = plugin_decoder(plugin).paradigm
    return Method(paradigm, name, plugin.reference, f"from {plugin.package}", plugin=plugin)


def plugin_decoder(plugin: Plugin) -> Decoder:
    from bci_robot.decoders.base import Decoder

    factory = plugin.load()
    try:
        decoder = factory()
    except Exception as error:
        raise plugin.broken(error) from error
    if not isinstance(decoder, Decoder) or getattr(decoder, "paradigm", "") not in PARADIGMS:
        raise plugin.broken(
            f"it gives a {type(decoder).__name__}, not a decoder such as EpochDecoder(classifier)"
        )
    return decoder


def make_decoder(paradigm: str, method: str = "default") -> Decoder:
    """An uncalibrated decoder."""
    row = find_method(paradigm, method)
    return plugin_decoder(row.plugin) if row.plugin else stored_class(row.decoder)(**row.arguments)


def stored_class(name: str) -> Any:
    module, _, attribute = stored_classes()[name].rpartition(".")
    return getattr(import_module(module), attribute)


def stored_name(kind: type) -> str | None:
    """None for a class that model files cannot hold."""
    names = {path: name for name, path in stored_classes().items()}
    return names.get(f"{kind.__module__}.{kind.__name__}")
