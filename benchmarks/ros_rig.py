"""Joins real nodes from this process, to script and to watch them. The ROS tests use it too."""

import os
import time
from collections import defaultdict
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from unittest.mock import patch

from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.messages.errands import (
    GateStatus,
    Heartbeat,
    Stop,
    TaskCancel,
    TaskProgress,
    TaskRequest,
    TaskResult,
)
from bci_robot.messages.nodes import Alive
from bci_robot.ros.launching.interfaces import activate
from bci_robot.ros.launching.isolation import loopback_variables, own_domain
from bci_robot.ros.launching.supervisor import started
from bci_robot.ros.wiring import namespace_arguments
from bci_robot.runtime.component import Component
from bci_robot.stack.demo import demo_settings, with_models


@contextmanager
def isolated():
    """This process and its children, on loopback in a domain of their own."""
    with own_domain() as domain_id, patch.dict(os.environ, loopback_variables(domain_id)):
        activate()
        yield domain_id


class Watcher(Component):
    """Keeps what it hears, with the time at which it came."""

    period_s = 0.02

    def __init__(self, *kinds):
        self.subscribes = kinds
        self.heard = defaultdict(list)

    def handle(self, message, now_s):
        self.heard[type(message)].append((time.perf_counter(), message))
        return ()


class Caller(Component):
    """Stands where the dialogue does."""

    publishes = (Heartbeat, TaskRequest, TaskCancel, Stop)

    def __init__(self, period_s):
        self.period_s = period_s
        self.task_id, self.beating = "", True

    def tick(self, now_s):
        return (Heartbeat(self.task_id),) if self.beating else ()


class Rig:
    """Starts `node_names` as processes. With `calls`, this process plays the dialogue."""

    def __init__(self, settings, node_names, watch=(), calls=False, arguments=(), velocity=None):
        self.settings, self.node_names, self.arguments = settings, list(node_names), arguments
        self.watcher = Watcher(*{Alive, GateStatus, TaskProgress, TaskResult, *watch})
        self.caller = Caller(0.1 * settings.simulation.speed) if calls else None
        self.nodes = {}
        self.components, self.adapters = [], lambda node: []
        """Set before entering, to run more in this process."""
        self.commands, self.speeds = [], []
        """(time, whether it is a motion) of what the base was told, and of what it did."""
        self._velocity = velocity
        self._ids = count(1)
        self._closing = ExitStack()

    def __enter__(self):
        from geometry_msgs.msg import Twist
        from nav_msgs.msg import Odometry

        from bci_robot.ros.adapters.adapter import qos
        from bci_robot.ros.adapters.errands import ErrandClient
        from bci_robot.ros.nodes.stack_node import NodeLoop, opened

        with self._closing as closing:
            self.start(*self.node_names)
            namespace = namespace_arguments(self.settings.robot.namespace)
            self.node, _ = closing.enter_context(opened("rig", namespace))
            lossy = qos(100, lossy=True)
            self.node.create_subscription(self._velocity or Twist, "cmd_vel", self._told, lossy)
            self.node.create_subscription(Odometry, "odom", self._felt, lossy)
            components = [self.watcher, self.caller] if self.caller else [self.watcher]
            adapters = [ErrandClient(self.node)] if self.caller else []
            components, adapters = components + self.components, adapters + self.adapters(self.node)
            self.loop = NodeLoop(
                self.node, self.settings, components, adapters, "rig", self.node_names
            )
            self.loop.await_peers()
            closing.enter_context(self.loop)
            self.await_alive(*self.node_names)
            self._closing = closing.pop_all()
        return self

    def __exit__(self, *_):
        self._closing.close()

    def start(self, *node_names):
        self.nodes |= self._closing.enter_context(
            started(self.settings, node_names, {}, self.arguments)
        )

    def kill(self, node_name):
        self.nodes[node_name].process.kill()

    def await_alive(self, *node_names):
        """Until these nodes run, and have had time to hear a heartbeat that names no task."""
        before = len(self.of(Alive))
        self.wait(
            lambda: all(
                [a.node_name for a in self.of(Alive)[before:]].count(each) > 3
                for each in node_names
            )
        )

    def of(self, kind):
        return [message for _, message in self.watcher.heard[kind]]

    def send(self, *messages):
        self.loop.publish(*messages)

    def run(self, seconds):
        self.loop.run(seconds * self.settings.simulation.speed)

    def wait(self, condition, seconds=60):
        if not self.loop.run(seconds * self.settings.simulation.speed, condition):
            news = [
                *self.of(TaskResult)[-2:],
                *self.of(TaskProgress)[-1:],
                *self.of(GateStatus)[-1:],
            ]
            raise TimeoutError(f"waited {seconds} s in vain; last heard: {news}")

    def ask(self, kind, target):
        task_id = self.caller.task_id = f"{os.getpid()}-{next(self._ids)}"
        self.send(Heartbeat(task_id), TaskRequest(task_id, kind, target))
        return task_id

    def result(self, task_id, seconds=60):
        self.wait(lambda: any(each.id == task_id for each in self.of(TaskResult)), seconds)
        if self.caller and self.caller.task_id == task_id:
            self.caller.task_id = ""
        return next(each for each in self.of(TaskResult) if each.id == task_id)

    def await_motion(self, task_id=None):
        """False if that task ends first."""
        n_commands, n_speeds = len(self.commands), len(self.speeds)

        def moves():
            return _moves(self.commands[n_commands:]) and _moves(self.speeds[n_speeds:])

        self.wait(lambda: moves() or any(each.id == task_id for each in self.of(TaskResult)[-1:]))
        return moves()

    def await_rest(self):
        before = len(self.speeds)
        self.wait(lambda: len(self.speeds) > before and not _moves(self.speeds))

    def stays_still(self, seconds):
        n_commands, n_speeds = len(self.commands), len(self.speeds)
        self.run(seconds)
        return not any(moves for _, moves in self.commands[n_commands:] + self.speeds[n_speeds:])

    def _told(self, command):
        self.commands.append(_timed(getattr(command, "twist", command)))

    def _felt(self, odometry):
        self.speeds.append(_timed(odometry.twist.twist))


def person_settings(folder, changes):
    """The whole stack at life's pace, with a calibrated simulated person and the real time-outs."""
    asked = changed(Settings(), changes)
    real = {"link_timeout_s": asked.link_timeout_s, "robot.speed_up": 1.0, "simulation.speed": 1.0}
    demo = demo_settings(asked, headless=True, over_ros=True)
    return with_models(changed(demo, real | changes), Path(folder))


def still_since(timed):
    """When the present run of zeros began; None if the last entry is a motion."""
    since_s = None
    for time_s, moves in reversed(timed):
        if moves:
            break
        since_s = time_s
    return since_s


def _timed(twist):
    return time.perf_counter(), bool(twist.linear.x or twist.angular.z)


def _moves(timed):
    return bool(timed) and timed[-1][1]
