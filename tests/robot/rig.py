"""The robot's side of the stack, with a scripted stand-in for the dialogue."""

from itertools import count

from bci_robot.config.settings import Settings
from bci_robot.messages import navigation as nav
from bci_robot.messages.errands import GateStatus, Heartbeat, TaskProgress, TaskRequest, TaskResult
from bci_robot.runtime.component import Component
from bci_robot.runtime.loop import Loop
from bci_robot.stack.nodes import ROBOT_SIDE, build
from tests.support import Tap


class Caller(Component):
    publishes = (Heartbeat,)

    def __init__(self, period_s):
        self.period_s = period_s
        self.task_id, self.paused = "", False

    def tick(self, now_s):
        return (Heartbeat(self.task_id, self.paused),)


class Node(Component):
    """One component of a node's process, which a test can kill, bring back or replace."""

    def __init__(self, component):
        self.component, self.alive = component, True
        self.subscribes, self.publishes = component.subscribes, component.publishes
        self.period_s = component.period_s

    def start(self, now_s):
        return self.component.start(now_s)

    def handle(self, message, now_s):
        return self.component.handle(message, now_s) if self.alive else ()

    def tick(self, now_s):
        return self.component.tick(now_s) if self.alive else ()

    def close(self, now_s):
        return self.component.close(now_s)


class Rig:
    def __init__(self, home="", speed=1.0, seed=0, others=(), **robot):
        self.settings = Settings(
            home=str(home), robot=robot, simulation={"speed": speed, "seed": seed}
        )
        self.caller = Caller(0.1 * speed)
        self.nodes = {
            node_name: list(map(Node, build(node_name, self.settings))) for node_name in ROBOT_SIDE
        }
        self.nodes["dialogue"] = [Node(self.caller)]
        self.robot = self.nodes["mock_robot"][0].component
        self.tap = Tap(
            *(TaskProgress, TaskResult, GateStatus, nav.NavigateGoal, nav.SpinGoal, nav.GoalCancel),
            *(nav.GoalReply, nav.GoalResult, nav.WantedVelocity, nav.BaseVelocity, nav.Odometry),
        )
        self.results, self.phase = {}, ""
        self._ids = count(1)
        watcher = Component()
        watcher.subscribes, watcher.handle = (TaskResult, TaskProgress), self._watch
        nodes = [node for node_name in self.nodes.values() for node in node_name]
        self.loop = Loop([*nodes, *others, self.tap, watcher])
        self.run, self.publish = self.loop.run, self.loop.publish

    def __enter__(self):
        self.loop.__enter__()
        self.run(1)
        return self

    def __exit__(self, *_):
        self.loop.__exit__()

    @property
    def at_m(self):
        return self.robot.state.pose.x_m, self.robot.state.pose.y_m

    @property
    def moving(self):
        return bool(self.robot.state.linear_m_s or self.robot.state.angular_rad_s)

    def ask(self, kind, target):
        id = self.caller.task_id = f"task-{next(self._ids)}"
        self.publish(TaskRequest(id, kind, target))
        return id

    def result(self, id, within_s=900):
        assert self.run(within_s, lambda: id in self.results), f"hangs while {self.phase}"
        return self.results[id]

    def do(self, kind, target):
        return self.result(self.ask(kind, target))

    def reach(self, phase, within_s=300):
        assert self.run(within_s, lambda: self.phase == phase), f"never {phase}: {self.results}"

    def get_going(self, place="kitchen"):
        id = self.ask("go", place)
        assert self.run(30, lambda: self.robot.state.linear_m_s > 0.3)
        return id

    def stays_still(self, seconds=20):
        pose = self.robot.state.pose
        self.run(seconds)
        return self.robot.state.pose == pose

    def phases(self, id):
        phases = [each.phase for each in self.tap.of(TaskProgress) if each.id == id]
        return [
            phase for before, phase in zip(["", *phases], phases, strict=False) if phase != before
        ]

    def kill(self, node_name):
        for node in self.nodes[node_name]:
            node.alive = False

    def revive(self, node_name):
        """As when a cut link comes back."""
        for node in self.nodes[node_name]:
            node.alive = True

    def restart(self, node_name):
        for node, component in zip(
            self.nodes[node_name], build(node_name, self.settings), strict=True
        ):
            node.component, node.alive = component, True
            self.publish(*component.start(self.loop.now_s))

    def _watch(self, message, now_s):
        if isinstance(message, TaskResult):
            self.results[message.id], self.phase = message, ""
        else:
            self.phase = message.phase
        return ()
