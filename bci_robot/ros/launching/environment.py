"""Whether ROS 2 can work here, and which one: a sourced installation, else the wheels."""

import os
import platform
import shutil
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path

from bci_robot.config.paths import install_advice

NO_LOG_FILE = ("--ros-args", "--disable-external-lib-logs")
"""Else every process leaves an empty file in ~/.ros/log."""
_WHEELS_GUARD = "_ROS_WHEELS_BOOTSTRAP_COMPLETE"
_EXTRA = install_advice("ros")
_BEFORE_JAZZY = ("dashing", "eloquent", "foxy", "galactic", "humble", "iron")
_GET_COMPILER = "run `sudo apt install g++ make`"
# What the interface generators import, and where pip has it.
_GENERATOR_NEEDS = {"em": "empy", "lark": "lark", "catkin_pkg": "catkin_pkg"}


def runtime_reason() -> str:
    """Empty when ROS can run what needs none of our interfaces, else the cause and the fix."""
    system = platform.system()
    if system != "Linux":
        name = "macOS" if system == "Darwin" else system
        return f"The ROS 2 nodes do not run on {name}: use Linux for a ROS robot."
    if old := _old_release():
        return (
            f"{old} is too old: bci-robot needs Jazzy or newer, for its rclpy and for the "
            "collision monitor that the gate follows. Install Jazzy, or run it in a container."
        )
    if find_spec("rclpy") is None:
        if is_sourced():
            return "The sourced ROS 2 has no rclpy for this Python: make the venv with its Python."
        if platform.machine() != "x86_64":
            return (
                f"There are no ROS 2 wheels for {platform.machine()}: "
                "install ROS 2 Jazzy and source its setup.bash."
            )
        if sys.version_info >= (3, 14):
            return "There are no ROS 2 wheels for this Python: make the venv with 3.10 to 3.13."
        compiler = "" if _has_compiler() else f"{_GET_COMPILER} and then "
        return f"ROS 2 is not installed: source its setup.bash, or {compiler}{_EXTRA}."
    if not any(_rclpy_folder().glob(f"_rclpy_pybind11.{sys.implementation.cache_tag}*")):
        return (
            f"The ROS 2 in {ros_prefix()} was built for another Python than "
            f"{platform.python_version()}: make the venv with the Python that ROS uses."
        )
    return ""


def is_sourced() -> bool:
    """Whether the shell has sourced an installation of ROS, which then comes before the wheels."""
    return any(_holds_rclpy(prefix) for prefix in _sourced_prefixes() if prefix != Path(sys.prefix))


def ros_prefix() -> Path:
    """Where the ROS in use is installed."""
    return next(filter(_holds_rclpy, _sourced_prefixes()), Path(sys.prefix))


def prefixes() -> list[Path]:
    """Every place to look for a ROS package, overlays first."""
    return _sourced_prefixes() + ([] if is_sourced() else [Path(sys.prefix)])


def child_environment() -> dict[str, str]:
    """The variables under which a new process finds the ROS in use, and no other."""
    variables = dict(os.environ)
    variables["AMENT_PREFIX_PATH"] = os.pathsep.join(map(str, prefixes()))
    variables["PATH"] = _tool_path()
    if is_sourced():
        # The wheels, if also installed, put their libraries on the path as Python starts.
        folders = variables.get("LD_LIBRARY_PATH", "").split(os.pathsep)
        variables["LD_LIBRARY_PATH"] = os.pathsep.join(f for f in folders if not _of_wheels(f))
        variables[_WHEELS_GUARD] = "1"
    else:
        # Inherited from another venv, the guard would keep this one's libraries off the path.
        variables.pop(_WHEELS_GUARD, None)
    return variables


def find_tool(*names: str) -> str:
    """The path of the first of these programs that is installed, or ""."""
    return next(filter(None, (shutil.which(name, path=_tool_path()) for name in names)), "")


def _old_release() -> str:
    name = os.environ.get("ROS_DISTRO", "").lower()
    if name in _BEFORE_JAZZY and is_sourced():
        return f"ROS 2 {name.title()}"
    if find_spec("rclpy") and not (_rclpy_folder() / "event_handler.py").exists():
        return "This ROS 2, Humble or an earlier one,"
    return ""


def _has_compiler() -> bool:
    compilers = (os.environ.get("CXX", "c++").split(" ")[0], "g++", "clang++")
    return bool(find_tool(*compilers) and find_tool("ninja", "make"))


def toolchain_reason() -> str:
    if not _has_compiler():
        return f"Building the ROS interfaces needs a compiler: {_GET_COMPILER}."
    if not find_tool("cmake"):
        return "Building the ROS interfaces needs CMake: run `pip install 'cmake<4'`."
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        return "Building the ROS interfaces needs Python.h: run `sudo apt install python3-dev`."
    if not any((prefix / "share/rosidl_default_generators").is_dir() for prefix in prefixes()):
        fix = "install ros-$ROS_DISTRO-rosidl-default-generators" if is_sourced() else _EXTRA
        return f"The ROS interface generators are missing: {fix}."
    if missing := [name for module, name in _GENERATOR_NEEDS.items() if not find_spec(module)]:
        return (
            f"The ROS interface generators need {', '.join(missing)}: "
            "make the venv with --system-site-packages."
        )
    return ""


def _tool_path() -> str:
    # An unactivated venv's own cmake counts too.
    return os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])


def _sourced_prefixes() -> list[Path]:
    return [
        Path(each) for each in os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep) if each
    ]


def _holds_rclpy(prefix: Path) -> bool:
    return (prefix / "share/rclpy/package.xml").exists()


def _rclpy_folder() -> Path:
    spec = find_spec("rclpy")
    return Path(spec.origin).parent if spec and spec.origin else Path()


def _of_wheels(folder: str) -> bool:
    return sys.prefix != sys.base_prefix and Path(folder).is_relative_to(sys.prefix)
