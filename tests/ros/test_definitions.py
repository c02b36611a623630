import dataclasses
import json
import re

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from bci_robot.config.paths import shipped
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.messages import calls, navigation
from bci_robot.messages.dialogue import Speech
from bci_robot.messages.eeg import Chunk
from bci_robot.messages.sensors import CameraFrame
from bci_robot.ros.definitions import ERROR_CODES, definitions, fields_of
from bci_robot.ros.launching.environment import prefixes
from bci_robot.ros.launching.interfaces import built_folder
from bci_robot.ros.topic_names import PUBLIC, crossing, topic_of
from bci_robot.stack import nodes
from tests.support import ROOT

# Built from the definitions of Nav2 1.3.13, vision_msgs 4.1.1 and geometry2's jazzy branch.
UPSTREAM_HASHES = {
    "nav2_msgs/action/NavigateToPose": (
        "RIHS01_a56dba8a3234a1215e610180dc703ae25bbf406dded8b54887891c9732857eab"
    ),
    "nav2_msgs/action/Spin": (
        "RIHS01_9fc4653cfb2982465e9ca4e2710f0532de8f6dce77d6a6eada55e4e22273b55c"
    ),
    "nav2_msgs/action/DockRobot": (
        "RIHS01_d4398769495d327a0cba210e3cf1055ac742ec8a3eccc683f88b1c730b1d6405"
    ),
    "nav2_msgs/action/UndockRobot": (
        "RIHS01_fe446bf5f84bbdc08b5a1123365e3c9b1e522e50a412d64c36995f808df915a2"
    ),
    "vision_msgs/msg/Detection3DArray": (
        "RIHS01_793f5eab9595ac1c0da07873cc859db42eae51f0ee76056db8562515d830e018"
    ),
    "tf2_msgs/msg/TFMessage": (
        "RIHS01_e369d0f05a23ae52508854b66f6aa0437f3449d652e8cbf22d5abe85d020f087"
    ),
}


def test_the_ros_definitions_are_those_of_the_dataclasses():
    package = shipped("ros_ws", "src", "bci_robot_interfaces")
    files = [*package.glob("msg/*"), *package.glob("action/*")]
    on_disk = {f"{file.parent.name}/{file.name}": file.read_text() for file in files}
    assert on_disk == definitions(), "run: python -m bci_robot.ros.definitions"


@pytest.mark.parametrize(
    "changes",
    [
        {"eeg.board": "synthetic"},
        {"eeg.board": "simulated", "stimulus.timing": "virtual"},
        {"eeg.board": "simulated", "paradigm": "hybrid", "leds.port": "auto"},
        {"eeg.board": "simulated", "paradigm": "imagery"},
    ],
)
def test_whatever_one_node_sends_and_another_hears_has_a_way_over_ros(changes):
    settings = changed(Settings(), changes)
    built = {node_name: nodes.build(node_name, settings) for node_name in nodes.nodes_for(settings)}
    sent = {
        (kind, node_name)
        for node_name, components in built.items()
        for p in components
        for kind in p.publishes
    }
    heard = {
        (kind, node_name)
        for node_name, components in built.items()
        for p in components
        for kind in p.subscribes
    }
    for kind, sender in sent:
        hearers = {node_name for each, node_name in heard if each is kind} - {sender}
        # These travel as the types of Nav2, of a lab's servers and of a camera.
        adapted = kind.__module__ in (navigation.__name__, calls.__name__) or kind is CameraFrame
        by_adapter = adapted and hearers <= set(nodes.ROBOT_SIDE)
        carried = by_adapter or kind is Chunk or kind in crossing()
        assert not hearers or carried, f"{kind} cannot reach {hearers}"


def test_every_reason_for_failure_has_a_named_code():
    source = (ROOT / "bci_robot/messages/errands.py").read_text()
    listed = re.search(r'Why it failed:(.*?)\."""', source, re.DOTALL).group(1)
    assert set(re.findall(r"\w+", listed)) - {"or"} <= set(ERROR_CODES)


def test_the_public_topics_keep_their_names_and_types():
    assert {topic_of(kind): (name, len(fields_of(kind))) for kind, name in PUBLIC.items()} == {
        "bci/stop": ("String", 1),
        "bci/alarm": ("Bool", 1),
        "bci/addressed": ("Float64", 1),
        "bci/switch": ("Bool", 1),
        "bci/motion_allowed": ("Bool", 1),
        "bci/loaded": ("Bool", 1),
        "bci/carrying": ("Bool", 1),
        "bci/robot_speech": ("String", 1),
    }


def test_a_field_with_no_ros_type_is_refused_by_name():
    with pytest.raises(TypeError, match=r"Odd\.table"):
        fields_of(dataclasses.make_dataclass("Odd", [("table", dict)]))


@pytest.mark.ros
@pytest.mark.parametrize("name", UPSTREAM_HASHES)
def test_a_stand_in_has_upstreams_type_hash(name, ros):
    built = built_folder(shipped("ros_ws", "src", "stand_ins", name.split("/")[0]))
    files = (prefix / "share" / f"{name}.json" for prefix in [built, *prefixes()])
    hashes = json.loads(next(file for file in files if file.exists()).read_text())["type_hashes"]
    assert {each["type_name"]: each["hash_string"] for each in hashes}[name] == UPSTREAM_HASHES[
        name
    ]


def values_of(kind):
    simple = {
        bool: st.booleans(),
        int: st.integers(-(2**63), 2**63 - 1),
        float: st.floats(),
        str: st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=5),
        np.ndarray: st.lists(st.integers(0, 3), min_size=1, max_size=2).map(
            lambda shape: np.random.default_rng(0).normal(size=shape[::-1]).T
        ),
    }
    if kind in simple:
        return simple[kind]
    fields = {
        name: st.lists(values_of(item), max_size=2).map(tuple) if many else values_of(item)
        for name, item, many in fields_of(kind)
    }
    return st.builds(kind, **fields)


def over_the_wire(message):
    from rclpy.serialization import deserialize_message, serialize_message

    from bci_robot.ros.adapters.convert import from_ros, ros_type, to_ros

    content = serialize_message(to_ros(message))
    return from_ros(type(message), deserialize_message(content, ros_type(type(message))))


@pytest.mark.ros
@pytest.mark.parametrize("kind", crossing(), ids=lambda kind: kind.__name__)
@settings(max_examples=5, phases=[Phase.generate])
@given(data=st.data())
def test_a_message_comes_through_unchanged(ros, kind, data):
    message = data.draw(values_of(kind))
    assert repr(over_the_wire(message)) == repr(message)


@pytest.mark.ros
def test_values_that_would_abort_the_generated_code_are_mended(ros):
    assert over_the_wire(navigation.Odometry(navigation.Pose(1, np.float32(2)))).pose.y_m == 2
    assert over_the_wire(Speech("a\0b\udc80", np.True_)) == Speech("ab?", True)
