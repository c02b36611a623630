"""Reading the settings file, and laying flags over it."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from bci_robot.errors import BciRobotError
from bci_robot.paths import data_folder
from bci_robot.settings import INTERNAL, Settings
from bci_robot.yaml_files import read_yaml


def default_path() -> Path:
    return data_folder() / "settings.yaml"


def load_settings(path: str | Path) -> Settings:
    """Files that it names are found beside it."""
    file = read_yaml(path)
    file.check_version(1)
    settings = file.validate(Settings)
    for name in INTERNAL:
        section, key = name.split(".")
        if key in getattr(settings, section).model_fields_set:
            raise file.error([section, key], f"{name} is not a setting. Remove it.")

    def beside(name: str) -> str:
        return str(Path(path).parent / Path(name).expanduser()) if name else ""

    values = flattened(settings)
    named = {name: beside(values[name]) for name in ("home", "eeg.file", "simulation.person")}
    return changed(settings, {**named, "models": [beside(model) for model in settings.models]})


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
            value = [item.strip() for item in value.split(",") if item.strip()]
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
