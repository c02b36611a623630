"""Reading the settings file, and laying flags over it."""

import os
import re
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from bci_robot.config.paths import data_folder
from bci_robot.config.settings import INTERNAL, Settings
from bci_robot.config.yaml_files import read_yaml
from bci_robot.runtime.errors import BciRobotError

_NAMING_FILES = ("home", "models", "eeg.file", "simulation.person")


def default_path() -> Path:
    return data_folder() / "settings.yaml"


def load_settings(path: str | Path) -> Settings:
    """Files that it names are found beside it."""
    file = read_yaml(path)
    file.check_version(1)
    settings = file.validate(Settings)
    for name in INTERNAL:
        section, _, key = name.rpartition(".")
        if key in getattr(settings, section, settings).model_fields_set:
            raise file.error(name.split("."), f"{name} is not a setting. Remove it.")
    return changed(settings, with_files_beside(Path(path), flattened(settings)))


def with_files_beside(path: Path, values: Mapping[str, Any]) -> dict[str, Any]:
    """`values` by dotted name, with the files that they name taken from the folder of `path`."""

    def beside(name: Any) -> Any:
        if isinstance(name, list | tuple):
            return [beside(each) for each in name]
        # Unlike Path.expanduser, this takes a name that only looks like ~user.
        is_name = name and isinstance(name, str)
        return str(path.parent / os.path.expanduser(name)) if is_name else name  # noqa: PTH111

    files = {key: values[key] for key in _NAMING_FILES if key in values}
    if isinstance(files.get("models"), str):
        files["models"] = _listed(files["models"])
    return {**values, **{key: beside(name) for key, name in files.items()}}


def _listed(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def flattened(settings: Settings) -> dict[str, Any]:
    """Every setting by its dotted name."""
    values: dict[str, Any] = {}
    for name, value in settings.model_dump().items():
        inner = value if isinstance(value, dict) else {"": value}
        values.update({f"{name}.{key}".rstrip("."): each for key, each in inner.items()})
    return values


def public_names() -> list[str]:
    """The settings that users may give."""
    return [name for name in flattened(Settings()) if name not in (*INTERNAL, "version")]


def unknown_setting(name: str) -> BciRobotError:
    nearest = get_close_matches(name, public_names(), n=1, cutoff=0)[0]
    return BciRobotError(f"There is no setting {name!r}. Did you mean {nearest}?")


def changed(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """`settings` with values by dotted name. A list may be given as text with commas."""
    known, data = flattened(settings), settings.model_dump()
    for name, value in changes.items():
        if name not in known:
            raise unknown_setting(name)
        if isinstance(known[name], tuple) and isinstance(value, str):
            value = _listed(value)
        section, _, key = name.rpartition(".")
        (data[section] if section else data)[key] = value
    try:
        return Settings.model_validate(data)
    except ValidationError as error:
        problem = error.errors()[0]
        name = ".".join(key for key in problem["loc"] if isinstance(key, str))
        cause = problem["msg"].removeprefix("Value error, ").replace(" after validation", "")
        cause = re.sub(r"^(Input|Tuple) should", "it should", cause)
        raise BciRobotError(f"The setting {name} is wrong: {cause}.") from error
