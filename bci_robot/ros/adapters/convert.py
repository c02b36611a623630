"""Converts between our dataclasses and their ROS messages, by field name."""

import dataclasses
from array import array
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from bci_robot.ros.definitions import fields_of
from bci_robot.ros.topic_names import PUBLIC
from bci_robot.runtime.errors import BciRobotError


@cache
def ros_type(kind: type) -> Any:
    if kind in PUBLIC:
        return getattr(import_module("std_msgs.msg"), PUBLIC[kind])
    found = getattr(import_module("bci_robot_interfaces.msg"), kind.__name__, None)
    if not all(hasattr(found, field.name) for field in fields_of(kind)) or found is None:
        raise BciRobotError(
            f"The ROS definition of {kind.__name__} is out of date: "
            "run `python -m bci_robot.ros.definitions`."
        )
    return found


def to_ros(message: Any, into: Any = None) -> Any:
    """The ROS form of `message`; `into` is a message of another type with the same fields."""
    kind: type = type(message)
    result = ros_type(kind)() if into is None else into
    for name, item, many in fields_of(kind):
        value = getattr(message, name)
        if item is np.ndarray:
            setattr(result, name, array("d", np.asarray(value, dtype=np.float64).tobytes()))
            setattr(result, f"{name}_shape", array("q", np.shape(value)))
        else:
            value = [_exact(item, each) for each in value] if many else _exact(item, value)
            setattr(result, "data" if kind in PUBLIC else name, value)
    return result


def from_ros(kind: type, message: Any) -> Any:
    values = {}
    for name, item, many in fields_of(kind):
        value = getattr(message, "data" if kind in PUBLIC else name)
        if item is np.ndarray:
            value = np.frombuffer(value).reshape(tuple(getattr(message, f"{name}_shape")))
        elif isinstance(item, type) and dataclasses.is_dataclass(item):
            value = [from_ros(item, each) for each in value] if many else from_ros(item, value)
        values[name] = tuple(value) if many else value
    return kind(**values)


def ros_text(text: str) -> str:
    """The generated C code aborts the process on a lone surrogate, and cuts text at a NUL."""
    return text.replace("\0", "").encode(errors="replace").decode()


def _exact(kind: type, value: Any) -> Any:
    # It also aborts on an int where it wants a float.
    if kind is str:
        return ros_text(str(value))
    return kind(value) if kind in (bool, int, float) else to_ros(value)
