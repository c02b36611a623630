"""Finds a lab's interface types by name, and fills them from a home file's plain values.

A name is imported only if ROS's index lists it as an interface, so that a home file cannot
make any other module run.
"""

import json
import math
import re
import warnings
from difflib import get_close_matches
from importlib import import_module
from typing import Any

from bci_robot.home.skill_schema import ARM_VALUES, LabCall
from bci_robot.ros.launching.environment import prefixes
from bci_robot.runtime.errors import BciRobotError

_TYPE = re.compile(r"([a-z][a-z0-9_]*)/(msg|srv|action)/([A-Z][A-Za-z0-9]*)")
_STAND_INS = ("nav2_msgs", "tf2_msgs", "vision_msgs")
"""Where ROS lacks these, we build them, and no index lists them."""
_SENT = {"action": "Goal", "service": "Request"}


def find_type(name: str) -> Any:
    """`name` is package/folder/Name."""
    if not (parts := _TYPE.fullmatch(name)):
        raise BciRobotError(f"{name[:80]!r} is no ROS type. Write it like std_msgs/msg/Bool.")
    package, folder, short = parts.groups()
    listed = _interfaces_of(package)
    if not listed and package not in _STAND_INS:
        raise BciRobotError(
            f"ROS has no interface package {package}. Source the workspace that holds it."
        )
    found = None
    if not listed or f"{folder}/{short}" in listed:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)
                found = getattr(import_module(f"{package}.{folder}"), short, None)
        except ImportError as error:
            raise BciRobotError(
                f"{package} does not load ({error}). Source its workspace, built for this Python."
            ) from error
    if found is None:
        near = get_close_matches(f"{folder}/{short}", listed, 1)
        fix = f"Did you mean {package}/{near[0]}?" if near else "Correct the type."
        raise BciRobotError(f"There is no type {name}. {fix}")
    return found


def sent_message(kind: str, ros_type: Any, fields_json: str) -> Any:
    """The goal, the request or the message."""
    message_type = getattr(ros_type, _SENT[kind]) if kind in _SENT else ros_type
    return _filled(message_type(), json.loads(fields_json), "fields")


def field_value(message: Any, path: str) -> Any:
    """`path` may reach into nested messages, as in status.percent. None if there is no such."""
    for name in path.split("."):
        if name not in getattr(message, "get_fields_and_field_types", dict)():
            return None
        message = getattr(message, name)
    return message


def check_call(call: LabCall, of_arm: bool) -> None:
    """Raises if its type or one of its fields is wrong."""
    ros_type = find_type(call.full_type)
    sent_message(call.kind, ros_type, call.fields_json(ARM_VALUES if of_arm else None))
    if path := call.progress_field:
        value = field_value(ros_type.Feedback(), path)
        if isinstance(value, bool) or not isinstance(value, int | float):
            names = ", ".join(ros_type.Feedback.get_fields_and_field_types()) or "nothing"
            raise BciRobotError(
                f"progress_field {path!r} is no number in the feedback, which holds {names}."
            )


def _interfaces_of(package: str) -> list[str]:
    for prefix in prefixes():
        index = prefix / "share/ament_index/resource_index/rosidl_interfaces" / package
        if index.is_file():
            files = index.read_text(encoding="utf-8").split()
            return [each.removesuffix(".idl") for each in files if each.endswith(".idl")]
    return []


def _filled(message: Any, values: Any, where: str) -> Any:
    slots = dict(zip(message.get_fields_and_field_types(), message.SLOT_TYPES, strict=True))
    known = ", ".join(slots) or "none"
    if not isinstance(values, dict):
        raise BciRobotError(f"{where} is a message. Give its fields in braces: {known}.")
    for name, value in values.items():
        if name not in slots:
            raise BciRobotError(f"{where} has no field {name[:40]!r}. Its fields: {known}.")
        setattr(message, name, _converted(slots[name], value, f"{where}.{name}"))
    return message


def _converted(slot: Any, value: Any, where: str) -> Any:
    """Checked here, since the generated C code aborts the process on a value of the wrong type."""
    from rosidl_parser import definition as idl

    if isinstance(slot, idl.AbstractNestedType):
        exact, most = getattr(slot, "size", None), getattr(slot, "maximum_size", math.inf)
        if not isinstance(value, list) or len(value) > most or exact not in (None, len(value)):
            count = f" of {exact}" if exact else f" of at most {most}" * math.isfinite(most)
            raise BciRobotError(f"{where} is a list{count}. Write it in square brackets.")
        return [_converted(slot.value_type, v, f"{where}[{i}]") for i, v in enumerate(value)]
    if isinstance(slot, idl.NamespacedType):
        # The lab's own package names this type, not the home file.
        nested = getattr(import_module(".".join(slot.namespaces)), slot.name)
        return _filled(nested(), value, where)
    if isinstance(slot, idl.AbstractGenericString):
        most = getattr(slot, "maximum_size", math.inf)
        if not isinstance(value, str) or re.search("[\0\ud800-\udfff]", value):
            raise BciRobotError(f"{where} is plain text, not {value!r:.40}. Put it in quotes.")
        if len(value.encode() if isinstance(slot, idl.AbstractString) else value) > most:
            raise BciRobotError(f"{where} holds at most {most} characters. Shorten it.")
        return value
    return _basic(slot.typename, value, where)


def _basic(typename: str, value: Any, where: str) -> Any:
    if typename == "boolean":
        if isinstance(value, bool):
            return value
        raise BciRobotError(f"{where} is true or false, not {value!r:.40}. Correct it.")
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if typename in ("float", "double", "long double"):
        if is_number and abs(value) < (3.4e38 if typename == "float" else math.inf):
            return float(value)
        raise BciRobotError(f"{where} is a number, not {value!r:.40}. Correct it.")
    bits = int(re.sub(r"\D", "", typename) or 8)
    low = -(2 ** (bits - 1)) if typename.startswith("int") else 0
    if not (is_number and isinstance(value, int) and low <= value < low + 2**bits):
        span = f"from {low} to {low + 2**bits - 1}"
        raise BciRobotError(f"{where} is a whole number {span}, not {value!r:.40}. Correct it.")
    return bytes([value]) if typename == "octet" else chr(value) if "char" in typename else value
