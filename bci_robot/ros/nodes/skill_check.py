"""Checks the calls of a home file against ROS, for `home check` and `doctor`. It calls nothing."""

import time
from collections.abc import Iterator
from typing import Literal

from bci_robot.home.home import Home
from bci_robot.home.skill_schema import LabCall
from bci_robot.ros.adapters.lab_client import check_not_the_base
from bci_robot.ros.adapters.lab_types import check_call
from bci_robot.ros.inbox import InboxNode
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.errors import BciRobotError

Verdict = tuple[Literal["ok", "wrong", "missing"], str]


def check_calls(
    home: Home, wiring: Wiring, node: InboxNode | None, listen_s: float = 0.0
) -> Iterator[Verdict]:
    """With no `node`, only types and fields are checked."""
    end_s = time.monotonic() + listen_s
    for where, call in home.calls():
        about = f"{where}, {call.kind} {call.name}"
        try:
            check_call(call, of_arm=where.startswith("arm."))
            if node and call.topic:
                check_not_the_base(node, call.topic, wiring)
        except BciRobotError as error:
            yield "wrong", f"{about}: {error}"
            continue
        if node is None:
            yield "ok", f"{about}: its type and fields are right."
            continue
        while not (types := _served_as(node, call)) and time.monotonic() < end_s:
            node.inbox.spin_once(0.1)
        if not types:
            missing = "Nothing subscribes to it" if call.topic else "Nothing serves it"
            yield "missing", f"{about}: {missing}. Start that node, and check ROS_DOMAIN_ID."
        elif call.full_type not in types:
            yield "wrong", f"{about}: the robot has it as {min(types)}. Give that type."
        else:
            yield "ok", f"{about}: it is served, and its type and fields are right."


def _served_as(node: InboxNode, call: LabCall) -> set[str]:
    """The types under which it is served. A client, such as our own, does not count."""
    if call.topic:
        return {each.topic_type for each in node.get_subscriptions_info_by_topic(call.topic)}
    if call.action:
        servers = node.get_publishers_info_by_topic(f"{call.action}/_action/feedback")
        return {each.topic_type.removesuffix("_FeedbackMessage") for each in servers}
    name = node.resolve_service_name(call.service)
    if not node.count_services(name):
        return set()
    types: set[str] = set()
    for server in node.get_node_names_and_namespaces():
        try:
            types.update(dict(node.get_service_names_and_types_by_node(*server)).get(name, ()))
        except RuntimeError:  # it has just gone
            continue
    return types
