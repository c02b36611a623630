"""Where shipped files, users' data and caches live."""

import os
import shlex
import sys
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(*names: str) -> Path:
    """A file under `stimulus/`, `ros_ws/`, `hardware/` or `launch/`, in a wheel or a checkout."""
    in_wheel = _PACKAGE / "_data"
    return (in_wheel if in_wheel.is_dir() else _PACKAGE.parent).joinpath(*names)


def install_advice(extra: str) -> str:
    """How to add an extra to this Python. The project is not on PyPI, so never by its name."""
    editable = "-e " if shipped() == _PACKAGE.parent else ""
    pip = f"{shlex.quote(sys.executable)} -m pip"
    return f"run `{pip} install {editable}'.[{extra}]'` in a checkout of bci-robot"


def data_folder() -> Path:
    """Settings, profiles and recordings."""
    return _folder("BCI_ROBOT_DATA", "XDG_DATA_HOME", ".local/share")


def cache_folder() -> Path:
    """What can be built again: ROS interfaces, simulators."""
    return _folder("BCI_ROBOT_CACHE", "XDG_CACHE_HOME", ".cache")


def _folder(own_variable: str, xdg_variable: str, under_home: str) -> Path:
    if chosen := os.environ.get(own_variable):
        return Path(chosen)
    return Path(os.environ.get(xdg_variable) or Path.home() / under_home) / "bci-robot"
