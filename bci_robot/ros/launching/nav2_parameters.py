"""Rewrites a lab's Nav2 parameters so that every velocity passes through the gate."""

import copy
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from bci_robot.config.text_files import read_text
from bci_robot.config.yaml_files import read_yaml
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.errors import BciRobotError

SMOOTHER_TIMEOUT_S = 0.2
"""The smoother repeats a dead controller's last command for this long; Nav2's default is 1 s."""
UNMONITORED = ("docking_server", "following_server")
"""These publish straight to cmd_vel, and have no parameter that says otherwise."""


def read_nav2_parameters(path: str | Path) -> dict[str, Any]:
    """The file's values, typed as Nav2's launch files type them."""
    read_yaml(path)  # names the line of a mistake, and refuses tags and endless aliases
    try:
        values = yaml.safe_load(read_text(path))
    except (yaml.YAMLError, ValueError) as error:
        cause = " ".join(str(error).split())[:100]
        raise BciRobotError(f"{path} is not valid YAML ({cause}). Correct it.") from None
    if not any(True for _ in sections(values, "collision_monitor")):
        raise BciRobotError(
            f"{path} sets up no collision_monitor, which the gate must follow. "
            "Copy that section from nav2_bringup's nav2_params.yaml."
        )
    return values


def sections(values: Any, node_name: str) -> Iterator[dict[str, Any]]:
    """The parameters of each node of this name, in whatever namespace the file puts it."""
    for key, inner in values.items() if isinstance(values, dict) else ():
        if str(key).rpartition("/")[2] == node_name and isinstance(inner, dict):
            if isinstance(inner.get("ros__parameters"), dict):
                yield inner["ros__parameters"]
        elif key != "ros__parameters":
            yield from sections(inner, node_name)


def gated(values: dict[str, Any], wiring: Wiring) -> dict[str, Any]:
    """A copy in which the collision monitor feeds the gate, and a dead controller is soon still."""
    values = copy.deepcopy(values)
    for monitor in sections(values, "collision_monitor"):
        monitor["cmd_vel_out_topic"] = wiring.velocity_in_topic
    for smoother in sections(values, "velocity_smoother"):
        before_s = _positive(smoother.get("velocity_timeout"), 1.0)
        smoother["velocity_timeout"] = min(before_s, _smoother_timeout_s(values))
    return values


def remappings(wiring: Wiring) -> list[tuple[str, str]]:
    """The rules, for `SetRemap` or `--ros-args -r`, that do for the rest what `gated` cannot."""
    return [(f"{node_name}:cmd_vel", wiring.velocity_in_topic) for node_name in UNMONITORED]


def base_topic(values: dict[str, Any], wiring: Wiring) -> str:
    """Where the base listens, to judge by where the collision monitor has sent so far."""
    topic = next(sections(values, "collision_monitor")).get("cmd_vel_out_topic", "cmd_vel")
    return wiring.velocity_out_topic if topic == wiring.velocity_in_topic else str(topic)


def gated_text(path: str | Path, wiring: Wiring) -> str:
    """The file as `gated` changes it. Comments stay unless a parameter has to be added."""
    wanted, text = gated(read_nav2_parameters(path), wiring), read_text(path)
    for node_name, name in (
        ("collision_monitor", "cmd_vel_out_topic"),
        ("velocity_smoother", "velocity_timeout"),
    ):
        for section in sections(wanted, node_name):
            text = re.sub(rf"(?m)^( *{name}: *)[^\s#]+", rf"\g<1>{section[name]}", text)
    try:
        if yaml.safe_load(text) == wanted:
            return text
    except yaml.YAMLError:
        pass
    return yaml.dump(wanted, Dumper=WithoutAliases, sort_keys=False, allow_unicode=True)


class WithoutAliases(yaml.SafeDumper):
    """ROS cannot read them."""

    def ignore_aliases(self, data: Any) -> bool:
        return True


def _smoother_timeout_s(values: dict[str, Any]) -> float:
    """Two commands of a slow controller must fit in it, or the robot would stutter."""
    rates_hz = [
        _positive(section.get(name), 10.0)
        for node_name, name in (
            ("controller_server", "controller_frequency"),
            ("behavior_server", "cycle_frequency"),
        )
        for section in sections(values, node_name)
    ]
    return max(SMOOTHER_TIMEOUT_S, round(2 / min(rates_hz, default=10.0), 3))


def _positive(value: Any, default: float) -> float:
    return float(value) if type(value) in (int, float) and value > 0 else default
