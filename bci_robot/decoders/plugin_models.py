"""Models of plug-in decoders: the file names the plug-in, and its package has the code."""

from pathlib import Path
from typing import Any

from sklearn.base import BaseEstimator

from bci_robot.decoders.base import Decoder
from bci_robot.decoders.classifier import ClassifierDecoder
from bci_robot.decoders.methods import plugin_decoder
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.plugins import Plugin, installed_plugins
from bci_robot.runtime.terminal import printable


def plugin_behind(decoder: BaseEstimator, method: str) -> Plugin | None:
    """The installed plug-in of this name, if it would make this decoder again."""
    plugin = installed_plugins("decoder").get(method)
    return plugin if plugin and _recipe(plugin_decoder(plugin)) == _recipe(decoder) else None


def _recipe(decoder: BaseEstimator) -> tuple[str, dict[str, object]]:
    """Its class and its arguments at every depth. Those that are objects count by their class."""
    return type(decoder).__qualname__, {
        name: each if isinstance(each, bool | int | float | str) else type(each).__qualname__
        for name, each in decoder.get_params().items()
    }


def revive(path: Path, stored: dict[str, Any], learned: dict[str, Any]) -> Decoder:
    """The plug-in's decoder, with what it had learned."""
    name, package, version = (printable(stored[key])[:80] for key in ("name", "package", "version"))
    plugin = installed_plugins("decoder").get(name)
    if plugin is None:
        raise BciRobotError(
            f"{path} needs the decoder plug-in {name}, which is not installed. "
            f"Install the package {package} (it was calibrated with version {version})."
        )
    decoder = plugin_decoder(plugin)
    decoder.__dict__.update(learned)
    if isinstance(decoder, ClassifierDecoder) and "training_set_" in learned:
        try:
            as_before = decoder.refit()
        except Exception as error:
            raise BciRobotError(f"{path} cannot be refitted. {plugin.broken(error)}") from error
        if not as_before:
            raise BciRobotError(
                f"The plug-in {name} no longer scores as it did when {path} was calibrated with "
                f"{package} {version}. Install that version, or calibrate again."
            )
    return decoder
