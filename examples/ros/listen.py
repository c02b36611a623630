"""Prints what the person is offered, what they select and what the robot does, until Ctrl-C."""

from contextlib import suppress

import numpy as np
import rclpy
from bci_robot_msgs.msg import DialogueState, Eeg, ErrandStatus, Menu, Selection, SignalQuality
from rclpy.executors import ExternalShutdownException
from rclpy.qos import DurabilityPolicy, QoSProfile

LATCHED = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
rclpy.init()
node = rclpy.create_node("listen_example")
last_lines = {}


def show(kind, topic, describe, qos=LATCHED):
    def on_message(message):
        if (line := describe(message)) != last_lines.get(topic):
            last_lines[topic] = line
            print(f"{topic}: {line}", flush=True)

    node.create_subscription(kind, f"bci/{topic}", on_message, qos)


def describe_eeg(eeg):
    samples_uv = np.reshape(eeg.data_uv, (-1, len(eeg.channels)))
    return f"{samples_uv.shape[1]} channels at {eeg.rate_hz:g} Hz"


show(Eeg, "eeg", describe_eeg, 100)  # only with --set ros.publish_eeg=true
show(SignalQuality, "signal_quality", lambda m: "can select" if m.can_select else m.problem)
show(Menu, "menu", lambda m: " ".join(item.id for item in m.items))
show(Selection, "selection", lambda m: f"{m.item_id or 'nothing'} ({m.probability:.3f})", 10)
show(DialogueState, "dialogue_state", lambda m: m.state)
show(ErrandStatus, "errand_status", lambda m: f"{m.task} {m.target} {m.state} {m.phase}")
with suppress(KeyboardInterrupt, ExternalShutdownException):
    rclpy.spin(node)
