"""What `home check` and `doctor` say of a lab's own actions, services and topics."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from bci_robot.runtime.terminal import printable

if TYPE_CHECKING:
    from bci_robot.home.home import Home
    from bci_robot.ros.wiring import Wiring

LISTEN_S = 5.0


def skill_verdicts(
    home: "Home", namespace: str, wiring: "Wiring | None" = None, live: bool = True
) -> Iterator[tuple[str, str]]:
    """Each is ok, wrong, missing or unchecked, with its line. `live` looks for the servers too."""
    if not home.calls():
        return
    from bci_robot.ros.launching.interfaces import activate, unavailable_reason
    from bci_robot.ros.wiring import Wiring, namespace_arguments

    if reason := unavailable_reason():
        yield "unchecked", f"The types, fields and servers of the skills were not checked. {reason}"
        return
    activate()
    from bci_robot.ros.nodes.skill_check import check_calls
    from bci_robot.ros.nodes.stack_node import opened

    if live:
        with opened("bci_skill_check", namespace_arguments(namespace)) as (node, _):
            verdicts = list(check_calls(home, wiring or Wiring(), node, LISTEN_S))
    else:
        verdicts = list(check_calls(home, wiring or Wiring(), None))
    yield from ((state, printable(line)) for state, line in verdicts)
