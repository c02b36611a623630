"""What Nav2 answers to goals of each kind: `python -m benchmarks.nav2_answers`, with Nav2 sourced.

It renews `tests/nav2/answers.json`, to which the ordinary tests hold the mock. The goals go
straight to the navigator, as from RViz, while an operator's take-over holds the gate open.
"""

import argparse
import json
import math
from dataclasses import replace
from itertools import count
from pathlib import Path

from bci_robot.messages import navigation as nav
from bci_robot.messages.errands import TakeOver
from bci_robot.runtime.component import Component

ROOMS = Path(__file__).with_name("nav2_rooms.yaml")
TABLE = Path(__file__).parent.parent / "tests" / "nav2" / "answers.json"

START, TABLE_SIDE = nav.Pose(1.2, 1.0), nav.Pose(2.6, 1.0, math.pi)
OFF_MAP, IN_THE_BED, WALLED_IN = nav.Pose(20.0, 1.0), nav.Pose(5.7, 0.6), nav.Pose(0.7, 4.3)
ON_THE_SHELF, ON_THE_BAG = nav.Pose(0.4, 2.6, math.pi), nav.Pose(3.2, 3.9, math.pi / 2)


class Operator(Component):
    """Sends goals of its own, and keeps what the navigator says of them."""

    subscribes = (nav.GoalReply, nav.GoalFeedback, nav.GoalResult)
    publishes = (TakeOver, nav.NavigateGoal, nav.SpinGoal, nav.GoalCancel)
    period_s = 0.05

    def __init__(self):
        self.loop, self.lease = None, ""
        self._answers, self._sent_s, self._ids = {}, {}, count(10_000)

    def tick(self, now_s):
        return (TakeOver(self.lease, 600.0),) if self.lease else ()

    def handle(self, message, now_s):
        if (answer := self._answers.get(message.id)) is None:
            return ()
        if isinstance(message, nav.GoalFeedback):
            answer["recoveries"] = max(answer["recoveries"], message.recoveries)
        elif isinstance(message, nav.GoalResult):
            answer.update(status=message.status, code=message.error_code)
        elif message.answer != "accepted":
            answer["status"] = message.answer
        answer["time_s"] = round(now_s - self._sent_s[message.id], 1)
        return ()

    def hold_gate(self, open):
        if self.lease:
            self.loop.publish(TakeOver(self.lease, 0.0))
        self.lease = f"lease-{next(self._ids)}" if open else ""
        self.loop.run(1.0)

    def send(self, goal):
        id = next(self._ids)
        self._answers[id] = {"status": "", "code": 0, "recoveries": 0, "time_s": 0.0}
        self._sent_s[id] = self.loop.now_s
        self.loop.publish(replace(goal, id=id))
        return id

    def answer(self, id):
        assert self.loop.run(400, lambda: self._answers[id]["status"]), "no result"
        return self._answers[id]

    def ask(self, pose, follow=False):
        return self.answer(self.send(nav.NavigateGoal(0, pose, follow)))

    def under_way(self):
        id = self.send(nav.NavigateGoal(0, TABLE_SIDE))
        self.loop.run(1.5)
        return id


def cancelled(operator):
    id = operator.under_way()
    operator.loop.publish(nav.GoalCancel(id))
    return operator.answer(id)


def preempted(operator):
    id = operator.under_way()
    operator.ask(START)
    return operator.answer(id)


def another_tree(operator):
    id = operator.under_way()
    answer = operator.ask(START, follow=True)
    assert operator.answer(id)["status"] == "succeeded"
    return answer


def gate_shut(operator):
    operator.hold_gate(False)
    return operator.ask(TABLE_SIDE)


QUICK_CASES = {
    "a free goal 1.4 m away": lambda operator: operator.ask(TABLE_SIDE),
    "a half turn": lambda operator: operator.answer(operator.send(nav.SpinGoal(0, math.pi))),
    "cancelled after 1.5 s": cancelled,
    "preempted after 1.5 s": preempted,
    "sent while a goal with another tree runs": another_tree,
    "off the map": lambda operator: operator.ask(OFF_MAP),
    "follow to a walled-in spot": lambda operator: operator.ask(WALLED_IN, follow=True),
}
CASES = QUICK_CASES | {
    "at the edge of furniture": lambda operator: operator.ask(ON_THE_SHELF),
    "deep inside furniture": lambda operator: operator.ask(IN_THE_BED),
    "walled in": lambda operator: operator.ask(WALLED_IN),
    "under an object that the map lacks": lambda operator: operator.ask(ON_THE_BAG),
    "the base does not move": gate_shut,
}


def run_case(operator, name):
    """Each begins at the same pose."""
    operator.hold_gate(True)
    try:
        assert operator.ask(START)["status"] == "succeeded"
        return CASES[name](operator)
    finally:
        operator.hold_gate(False)


def main():
    from benchmarks.nav2_rig import real_nav2

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help="default: all")
    table = json.loads(TABLE.read_text()) if TABLE.exists() else {}
    names = parser.parse_args().cases or CASES
    with real_nav2() as rig:
        rig.do("go", "armchair")  # which waits for Nav2
        for name in names:
            table[name] = run_case(rig.operator, name)
            print(f"{name}: {table[name]}", flush=True)
            rows = (f"  {json.dumps(key)}: {json.dumps(row)}" for key, row in table.items())
            TABLE.write_text("{\n" + ",\n".join(rows) + "\n}\n")


if __name__ == "__main__":
    main()
