"""Reads the launch files' parameter file, which is as forgiving as our other YAML files."""

from pathlib import Path
from typing import Any

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import flattened, with_files_beside
from bci_robot.config.yaml_files import read_yaml


def read_parameters(path: str | Path) -> dict[str, Any]:
    """The values of a ROS parameter file by dotted name. The files it names are beside it."""
    file = read_yaml(path)
    data = file.data
    shared = data.get("/**") if isinstance(data, dict) and len(data) == 1 else None
    if not isinstance(shared, dict) or list(shared) != ["ros__parameters"]:
        raise file.error(
            (), "All nodes share their parameters. Put them under /**: ros__parameters:"
        )
    values = _dotted(shared["ros__parameters"] or {}, "")
    known = flattened(Settings())
    for name, value in values.items():
        if isinstance(known.get(name), str) and type(value) in (int, float):
            values[name] = str(value)
    values = with_files_beside(Path(path).resolve(), values)
    return {name: value for name, value in values.items() if value is not None}


def _dotted(value: Any, name: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        return {name: value}
    inner = (_dotted(each, f"{name}.{key}".lstrip(".")) for key, each in value.items())
    return {key: each for group in inner for key, each in group.items()}
