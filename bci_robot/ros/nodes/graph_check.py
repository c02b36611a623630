"""Examines a live robot's ROS graph for `bci-robot doctor`. It publishes nothing."""

import time
from collections.abc import Iterator
from typing import Any, Literal

from lifecycle_msgs.srv import GetState
from nav_msgs.msg import Odometry as OdometryMessage
from vision_msgs.msg import Detection3DArray

from bci_robot.config.settings import Settings
from bci_robot.home.home import load_home
from bci_robot.messages.navigation import Detections, Odometry
from bci_robot.ros.adapters import chain
from bci_robot.ros.adapters.adapter import qos
from bci_robot.ros.adapters.perception import Perception
from bci_robot.ros.inbox import InboxNode
from bci_robot.ros.launching.nav2_parameters import UNMONITORED
from bci_robot.ros.nodes.present_pose import elsewhere
from bci_robot.ros.wiring import Wiring

Remark = tuple[Literal["ok", "warn", "fail", "skip"], str]

_NEEDED = ("bt_navigator", "planner_server", *chain.CHAIN, "amcl", "map_server")
_TYPE_NAMES = dict(zip(chain.TWISTS, ("twist", "stamped"), strict=True))
_ANSWER_S = 3.0


class GraphCheck:
    def __init__(self, node: InboxNode, settings: Settings, wiring: Wiring) -> None:
        self._node, self._settings, self._wiring = node, settings, wiring
        self._odometry: list[Any] = []
        self._frames: list[Any] = []
        self._placed: list[Any] = []
        self._perception = perception = Perception(node, wiring)
        perception.deliver = self._placed.append
        lossy = qos(5, lossy=True)
        perception.listen(OdometryMessage, wiring.odometry_topic, self._odometry.append, lossy)
        perception.listen(Detection3DArray, wiring.detections_topic, self._frames.append, lossy)

    def examine(self, listen_s: float) -> Iterator[tuple[str, Remark]]:
        end_s = time.monotonic() + listen_s
        while time.monotonic() < end_s:
            self._node.inbox.spin_once(0.1)
        yield "Nav2", self._actions()
        yield "Lifecycle", self._lifecycle()
        yield "Odometry", self._motion()
        yield "tf", self._pose()
        yield "Detections", self._detections()
        yield "Velocity type", self._velocity_type()
        yield from (("Gate", remark) for remark in self._gate())

    def _actions(self) -> Remark:
        for field in ("navigate_action", "spin_action"):
            name = getattr(self._wiring, field)
            if not self._node.get_publishers_info_by_topic(status := f"{name}/_action/status"):
                fix = f"Start Nav2, and check ROS_DOMAIN_ID and wiring.{field}."
                return "fail", f"Nothing serves {name}. {elsewhere(self._node, status) or fix}"
        return "ok", f"{self._wiring.navigate_action} and {self._wiring.spin_action} are served"

    def _lifecycle(self) -> Remark:
        node = self._node
        present = node.get_node_names_and_namespaces()
        asked = [name for name in _NEEDED if (name, node.get_namespace()) in present]
        if not asked:
            return "skip", f"None of Nav2's usual nodes is in {node.get_namespace()}."
        clients = {name: node.create_client(GetState, f"{name}/get_state") for name in asked}
        answers: dict[str, Any] = {}
        end_s = time.monotonic() + _ANSWER_S
        while time.monotonic() < end_s and sum(a.done() for a in answers.values()) < len(asked):
            for name, client in clients.items():
                if name not in answers and client.service_is_ready():
                    answers[name] = client.call_async(GetState.Request())
            node.inbox.spin_once(0.05)
        states = dict.fromkeys(asked, "silent")
        states |= {name: a.result().current_state.label for name, a in answers.items() if a.done()}
        states |= {name: "missing" for name in _NEEDED[:2] + chain.CHAIN[2:] if name not in asked}
        if wrong := [f"{name} is {state}" for name, state in states.items() if state != "active"]:
            fix = "Give AMCL its initial pose, which Nav2 waits for, or read the log"
            return "fail", f"{', '.join(wrong)}. {fix} of its manager."
        return "ok", f"{', '.join(asked)} are active"

    def _motion(self) -> Remark:
        topic = self._wiring.odometry_topic
        if not self._node.get_publishers_info_by_topic(topic):
            fix = elsewhere(self._node, topic) or "Start the base, or set wiring.odometry_topic."
            return "fail", f"Nothing publishes {topic}. {fix}"
        if len(self._odometry) < 2:
            return "fail", f"No nav_msgs/Odometry comes on {topic}. Check the base's driver."
        if self._odometry[0].header.stamp == self._odometry[-1].header.stamp:
            return "warn", f"The time on {topic} stands still. Unpause the simulator, or stamp it."
        return "ok", f"{topic} arrives, in the frame {self._odometry[-1].header.frame_id}"

    def _pose(self) -> Remark:
        if not self._odometry:
            return "skip", "It is judged at the odometry's time, and there is none."
        wiring, tf, last = self._wiring, self._perception.tf, self._odometry[-1]
        if not any(map(tf.has_placed, (wiring.base_frame, last.child_frame_id))):
            fix = "Have the base or its filter publish it, or set wiring.base_frame and tf_topic."
            return "fail", f"tf has no {last.header.frame_id} to {wiring.base_frame}. {fix}"
        poses = [each for each in self._placed if isinstance(each, Odometry)]
        if poses:
            at = poses[-1].pose
            return "ok", f"The robot is at x {at.x_m:.2f} m, y {at.y_m:.2f} m on {wiring.map_frame}"
        if tf.lookup(wiring.map_frame, last.header.frame_id, 0.0):
            fix = "Give all nodes the same use_sim_time, and synchronise the hosts' clocks."
            return "fail", f"The times of tf and {wiring.odometry_topic} are far apart. {fix}"
        fix = "Start AMCL and give it the initial pose, or set wiring.map_frame."
        return "fail", f"tf has no {wiring.map_frame} to {last.header.frame_id}. {fix}"

    def _detections(self) -> Remark:
        topic = self._wiring.detections_topic
        types = {each.topic_type for each in self._node.get_publishers_info_by_topic(topic)}
        if not types:
            fix = "Launch with markers:=true, or set wiring.detections_topic to your detector's."
            return "warn", f"Nothing publishes {topic}, so nothing can be found or followed. {fix}"
        if wrong := types - {"vision_msgs/msg/Detection3DArray"}:
            return "fail", f"{topic} carries {min(wrong)}. Use a vision_msgs/Detection3DArray."
        if not self._frames:
            return "warn", f"Nothing comes on {topic}. Check the camera; a dock may turn it off."
        sent = [each for each in self._frames if each.detections]
        seen = {
            d.class_id for each in self._placed if isinstance(each, Detections) for d in each.seen
        }
        if sent and not seen:
            frame = sent[-1].detections[0].header.frame_id or sent[-1].header.frame_id
            fix = f"Link the frame {frame!r} to the map in tf, and check that they have a position."
            return "fail", f"The detections cannot be put on the map. {fix}"
        home = load_home(self._settings.home)
        known = {each.detected_as for each in (*home.objects.values(), *home.people.values())}
        classes = ", ".join(sorted(seen)[:10])
        if seen and not seen & known:
            fix = "Give each object and person its class as detected_as in the home file."
            return "warn", f"The home file knows none of the classes in view: {classes}. {fix}"
        return "ok", f"{topic} arrives, with {classes or 'nothing'} in view"

    def _velocity_type(self) -> Remark:
        node, wiring = self._node, self._wiring
        ends = {
            wiring.velocity_in_topic: node.get_publishers_info_by_topic(wiring.velocity_in_topic),
            wiring.velocity_out_topic: node.get_subscriptions_info_by_topic(
                wiring.velocity_out_topic
            ),
        }
        if not ends[wiring.velocity_out_topic]:
            fix = "Start the base, or set wiring.velocity_out_topic."
            return "fail", f"No base listens on {wiring.velocity_out_topic}. {fix}"
        said = []
        for topic, others in ends.items():
            types = {_TYPE_NAMES.get(each.topic_type, each.topic_type) for each in others}
            if len(types) > 1 or types - set(_TYPE_NAMES.values()):
                fix = "Use one of Twist and TwistStamped there; in Nav2, enable_stamped_cmd_vel."
                return "fail", f"{topic} is used as {' and '.join(sorted(types))}. {fix}"
            gates = node.get_publishers_info_by_topic(topic)
            gates += node.get_subscriptions_info_by_topic(topic)
            ours = {_TYPE_NAMES.get(e.topic_type) for e in gates if e.node_name == chain.GATE}
            if types and (ours | {wiring.velocity_type}) - {"auto"} - types:
                fix = "Set wiring.velocity_type to auto, and launch again."
                return "fail", f"{topic} is {min(types)}, and the gate's type is the other. {fix}"
            said += [f"{topic} is {each}" for each in types]
        return "ok", ", ".join(said)

    def _gate(self) -> Iterator[Remark]:
        node, into, out_of = (
            self._node,
            self._wiring.velocity_in_topic,
            self._wiring.velocity_out_topic,
        )
        if bypass := chain.bypass(node, self._wiring):
            yield "fail", bypass
        elif not chain.senders(node, into):
            yield "fail", f"Nothing sends to {into}. Start Nav2 with `bci-robot rewire`'s file."
        elif (chain.GATE, node.get_namespace()) not in node.get_node_names_and_namespaces():
            yield "fail", "The gate is not running. Launch robot.launch.py on the robot."
        else:
            yield "ok", f"It stands between {into} and {out_of}"
        for name in sorted(chain.senders(node, out_of) - {chain.GATE, *chain.CHAIN}):
            docks = name == UNMONITORED[0] and self._settings.robot.dock_place
            fix = f"Remap {name}:cmd_vel:={into}." if name in UNMONITORED else "Keep it idle."
            yield "fail" if docks else "warn", f"{name} sends to {out_of}, past the gate. {fix}"
