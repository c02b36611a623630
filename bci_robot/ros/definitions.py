"""Writes the .msg and .action files from the dataclasses: `python -m bci_robot.ros.definitions`."""

import dataclasses
from functools import cache
from typing import Any, Literal, NamedTuple, get_args, get_origin, get_type_hints

import numpy as np

from bci_robot.config.paths import shipped
from bci_robot.messages.errands import TaskProgress, TaskRequest, TaskResult
from bci_robot.ros.topic_names import PUBLIC, crossing

_PRIMITIVES = {bool: "bool", int: "int64", float: "float64", str: "string"}

ERROR_CODES = {
    "": 0,
    "unknown": 1,
    "unknown_target": 2,
    "busy": 3,
    "navigator_absent": 4,
    "navigator_inactive": 5,
    "no_reply": 6,
    "not_localised": 7,
    "off_map": 8,
    "goal_occupied": 9,
    "no_path": 10,
    "blocked": 11,
    "not_found": 12,
    "person_lost": 13,
    "timed_out": 14,
    "link_lost": 15,
    "navigation_failed": 16,
    "ungated": 17,
    "battery_low": 20,
    "undock_failed": 21,
    "dock_failed": 22,
    "taken_over": 23,
    "nobody_came": 30,
    "dropped": 31,
    "pick_failed": 32,
    "hand_over_failed": 33,
    "skill_absent": 34,
    "skill_invalid": 35,
    "skill_failed": 36,
    "not_cancelled": 37,
}
"""The action's code for each `TaskResult.reason`."""


class Field(NamedTuple):
    name: str
    kind: Any
    """bool, int, float, str, np.ndarray or a dataclass."""
    many: bool


@cache
def fields_of(message: type) -> tuple[Field, ...]:
    hints = get_type_hints(message)
    fields = []
    for name in (field.name for field in dataclasses.fields(message)):
        kind, many = hints[name], False
        if get_origin(kind) is tuple and len(set(get_args(kind)) - {...}) == 1:
            kind, many = get_args(kind)[0], True
        if get_origin(kind) is Literal:
            kind = type(get_args(kind)[0])
        plain = kind in _PRIMITIVES or dataclasses.is_dataclass(kind)
        if not plain and (kind is not np.ndarray or many):
            raise TypeError(
                f"{message.__name__}.{name} has no ROS type: see bci_robot.runtime.component"
            )
        fields.append(Field(name, kind, many))
    return tuple(fields)


def definitions() -> dict[str, str]:
    """The text of each file, by its path in the interface package."""
    files = {"action/Errand.action": _errand()}
    seen: dict[str, type] = {}
    waiting: list[Any] = [kind for kind in crossing() if kind not in PUBLIC]
    while waiting:
        kind = waiting.pop()
        if seen.setdefault(kind.__name__, kind) is not kind:
            raise TypeError(f"Two messages are called {kind.__name__}")
        files[f"msg/{kind.__name__}.msg"] = _lines(kind)
        waiting += [each.kind for each in fields_of(kind) if dataclasses.is_dataclass(each.kind)]
    return files


def _lines(message: type) -> str:
    lines = [f"# Generated from {message.__module__}.{message.__name__}."]
    for name, kind, many in fields_of(message):
        if kind is np.ndarray:
            lines += [f"float64[] {name}", f"int64[] {name}_shape"]
        else:
            lines.append(f"{_PRIMITIVES.get(kind, kind.__name__)}{'[]' * many} {name}")
    return "\n".join(lines) + "\n"


def _errand() -> str:
    codes = "".join(f"uint16 {(key or 'none').upper()}={n}\n" for key, n in ERROR_CODES.items())
    result = f"{_lines(TaskResult)}{codes}uint16 error_code\n"
    return "---\n".join([_lines(TaskRequest), result, _lines(TaskProgress)])


def main() -> None:
    package = shipped("ros_ws", "src", "bci_robot_interfaces")
    files = {package / name: text for name, text in definitions().items()}
    for stale in set(package.glob("msg/*.msg")) - set(files):
        stale.unlink()
    for path, text in files.items():
        path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
