"""A home file alone drives types that we do not ship: those of ROS's `test_msgs`."""

import io
import json
import sys
from importlib.util import find_spec

import numpy as np
import pytest

from bci_robot.cli import main, skill_check
from bci_robot.home.home import load_home
from bci_robot.messages.calls import Call, CallFeedback, CallResult
from bci_robot.messages.dialogue import AlarmStatus, DialogueStatus
from bci_robot.messages.errands import TaskResult
from bci_robot.messages.pictures import CameraWanted
from bci_robot.messages.sensors import CameraFrame
from bci_robot.messages.skills import Loaded
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.errors import BciRobotError
from tests.robot.skilled_home import ARM, skilled_home
from tests.ros.local import PATIENT
from tests.support import Tap, require

pytestmark = pytest.mark.ros


@pytest.fixture(scope="module")
def types(ros):
    require(find_spec("test_msgs"), "ROS's test_msgs")


@pytest.fixture(scope="module")
def rig(types, tmp_path_factory):
    from benchmarks.skills import lab_rig

    with lab_rig(tmp_path_factory.mktemp("lab"), PATIENT["link_timeout_s"]) as rig:
        yield rig


def test_a_home_file_drives_a_service_an_action_and_a_topic(rig):
    rig.select("all_three")
    rig.select("yes")
    rig.wait(lambda: rig.of(TaskResult) and len(rig.lab.heard) == 3)
    assert rig.of(TaskResult)[-1].outcome == "succeeded"
    assert [kind for _, kind, _ in rig.lab.heard] == ["service", "action", "topic"]
    request, goal, message = (content for *_, content in rig.lab.heard)
    assert (request.bool_value, request.int8_value, goal.order) == (True, -3, 5)
    assert message.basic_types_value.float32_value == 2.0


def test_stop_cancels_the_action_and_one_that_goes_on_raises_the_alarm(rig):
    rig.lab.obeys, n_results = False, len(rig.of(TaskResult))
    rig.start_endless()
    assert rig.lab.heard[-1][1] == "action"
    assert min(rig.stop()) > 0
    rig.wait(lambda: len(rig.of(TaskResult)) > n_results)
    assert rig.of(TaskResult)[-1].outcome == "stopped"
    rig.wait(lambda: any(each.causes == ("skill",) for each in rig.of(AlarmStatus)))
    assert [kind for _, kind, _ in rig.lab.heard[-2:]] == ["action", "cancel"]
    assert any(each.words == "Stopped." for each in rig.of(DialogueStatus))
    rig.lab.end("aborted")


def test_home_check_and_doctor_catch_each_mistake(rig, tmp_path, capsys, monkeypatch):
    steps = {
        "{action: lab/count, type: test_msgs/Fibonacci}": "it is served",
        "{service: lab/lock, type: test_msgs/BasicTypes}": "it is served",
        "{topic: lab/lamp, type: test_msgs/Nested}": "it is served",
        "{action: lab/count, type: test_msgs/Fibonaci}": "Did you mean test_msgs/action/Fibonacci",
        "{action: lab/count, type: test_msgs/NestedMessage}": "has it as test_msgs/action/Fib",
        "{service: lab/lock, type: std_srvs/Trigger}": "has it as test_msgs/srv/BasicTypes",
        "{action: lab/count, type: test_msgs/Fibonacci, fields: {ordre: 1}}": "no field 'ordre'",
        "{action: lab/count, type: test_msgs/Fibonacci, progress_field: sequence}": "no number",
        "{topic: cmd_vel, type: geometry_msgs/Twist}": "past the gate",
        "{service: lab/gone, type: std_srvs/Trigger}": "Nothing serves it",
        "{action: lab/gone, type: test_msgs/Fibonacci}": "Nothing serves it",
        "{topic: lab/gone, type: std_msgs/Bool}": "Nothing subscribes",
    }
    home = skilled_home(tmp_path, f"skills:\n  own: {{steps: [{', '.join(steps)}]}}\n")
    assert main(["home", "check", str(home)]) == 1
    lines = [line for line in capsys.readouterr().out.splitlines() if line.startswith("skills.")]
    for line, words in zip(lines, steps.values(), strict=True):
        assert words in line
    monkeypatch.setattr(skill_check, "LISTEN_S", 0.0)
    home = skilled_home(tmp_path, f"skills:\n  own: {{steps: [{', '.join([*steps][6::3])}]}}\n")
    assert main(["doctor", "--json", "--home", str(home)]) == 1
    findings = [each for each in json.loads(capsys.readouterr().out) if each["check"] == "Skills"]
    assert [each["state"] for each in findings] == ["fail", "warn"]


def test_a_type_that_is_no_interface_is_never_imported(types, tmp_path, monkeypatch):
    from bci_robot.ros.adapters.lab_types import find_type

    (tmp_path / "my_tool").mkdir()
    (tmp_path / "my_tool/__init__.py").touch()
    (tmp_path / "my_tool/msg.py").write_text("class Thing: pass")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(BciRobotError, match="no interface package my_tool"):
        find_type("my_tool/msg/Thing")
    assert "my_tool" not in sys.modules


@pytest.mark.parametrize(
    ("name", "fields", "words"),
    [
        ("BasicTypes", {"int8_value": 128}, "from -128 to 127"),
        ("BasicTypes", {"uint64_value": -1}, "from 0 to"),
        ("BasicTypes", {"int32_value": 1.5}, "whole number"),
        ("BasicTypes", {"bool_value": "on"}, "true or false"),
        ("BasicTypes", {"float32_value": 1e60}, "is a number"),
        ("BasicTypes", {"float64_value": None}, "is a number"),
        ("Strings", {"string_value": 5}, "in quotes"),
        ("Strings", {"bounded_string_value": "x" * 23}, "at most 22"),
        ("Arrays", {"bool_values": [True]}, "list of 3"),
        ("BoundedSequences", {"int8_values": [1] * 4}, "at most 3"),
        ("Nested", {"basic_types_value": 1}, "is a message"),
        ("Nested", {"__class__": 1}, "has no field"),
        ("BasicTypes", {"byte_value": 255, "char_value": 65, "float32_value": 1}, ""),
        ("Arrays", {"float32_values": [1, 2, 3], "byte_values": [1, 2, 3]}, ""),
        (
            "UnboundedSequences",
            {"uint8_values": [1], "basic_types_values": [{"int8_value": 1}]},
            "",
        ),
    ],
)
def test_a_field_takes_only_what_its_type_can_hold(types, name, fields, words):
    from rclpy.serialization import deserialize_message, serialize_message

    from bci_robot.ros.adapters.lab_types import find_type, sent_message

    kind = find_type(f"test_msgs/msg/{name}")
    if words:
        with pytest.raises(BciRobotError, match=words):
            sent_message("topic", kind, json.dumps(fields))
    else:
        message = sent_message("topic", kind, json.dumps(fields))
        assert deserialize_message(serialize_message(message), kind) == message != kind()


def test_the_mock_serves_the_arm_by_its_own_types_until_a_real_one_appears(types, nodes, tmp_path):
    from rclpy.action import CancelResponse, GoalResponse
    from test_msgs.action import Fibonacci

    from bci_robot.ros.adapters.actions import serve
    from bci_robot.ros.adapters.lab_client import LabClient
    from bci_robot.ros.adapters.lab_stand_ins import LabStandIns, count_servers

    home = load_home(skilled_home(tmp_path, ARM))
    asked, answered, name = Tap(Call), Tap(CallFeedback, CallResult), "arm/hand_over"
    mock = nodes.loop(asked, adapters=lambda node: [LabStandIns(node, home, Wiring(), 0.01)])
    tasks = nodes.loop(answered, adapters=lambda node: [LabClient(node, home, Wiring())])
    call = Call(7, "action", name, "test_msgs/action/Fibonacci")

    def call_while_absent():
        if not answered.timed or answered.timed[-1][1] == CallResult(7, "absent"):
            answered.timed.clear()
            tasks.publish(call)
            nodes.until(lambda: answered.timed)

    nodes.until(lambda: answered.of(CallFeedback), call_while_absent)
    nodes.until(lambda: asked.timed)
    mock.publish(CallResult(asked.of(Call)[0].id, "failed"))
    nodes.until(lambda: answered.of(CallResult))
    assert answered.of(CallResult) == [CallResult(7, "failed")]
    real, refuse = (
        nodes.open(),
        (lambda _: GoalResponse.REJECT, None, lambda _: CancelResponse.REJECT),
    )
    serve(real, Fibonacci, name, *refuse)
    nodes.until(lambda: count_servers(real, home.arm.hand_over) == 2)
    nodes.until(lambda: count_servers(real, home.arm.hand_over) == 1, lambda: mock.run(0.02))


def test_the_camera_is_read_only_while_wanted_and_a_gamepad_loads_the_tray(nodes):
    from PIL import Image
    from sensor_msgs.msg import CompressedImage, Joy

    from bci_robot.ros.adapters.camera import CameraReader
    from bci_robot.ros.adapters.load_button import LoadButton

    robot, tap, file = nodes.open(), Tap(CameraFrame, Loaded), io.BytesIO()
    Image.new("RGB", (1280, 720), (200, 40, 40)).save(file, "JPEG")
    images = robot.create_publisher(CompressedImage, "camera/image_raw/compressed", 1)
    buttons = robot.create_publisher(Joy, "joy", 1)
    loop = nodes.loop(
        tap, adapters=lambda n: [CameraReader(n, Wiring(), 5, 1), LoadButton(n, Wiring())]
    )

    def step():
        images.publish(CompressedImage(format="jpeg", data=file.getvalue()))
        buttons.publish(Joy(buttons=[1]))
        loop.run(0.05)

    nodes.until(lambda: tap.of(Loaded), step)
    assert not images.get_subscription_count()
    loop.publish(CameraWanted(True))
    nodes.until(lambda: tap.of(CameraFrame), step)
    rgb = tap.of(CameraFrame)[0].rgb
    assert rgb.shape == (270, 480, 3)
    assert np.abs(rgb[100, 100].astype(int) - (200, 40, 40)).max() < 5
    loop.publish(CameraWanted(False))
    nodes.until(lambda: not images.get_subscription_count(), step)
    assert tap.of(Loaded) == [Loaded(True)]


@pytest.mark.parametrize(
    ("encoding", "two_pixels"),
    [
        ("rgb8", [200, 40, 40] * 2),
        ("bgra8", [40, 40, 200, 255] * 2),
        ("yuv422", [101, 88, 208, 88]),
        ("yuv422_yuy2", [88, 101, 88, 208]),
    ],
)
def test_raw_images_keep_their_colours_whatever_pads_their_rows(ros, encoding, two_pixels):
    from sensor_msgs.msg import Image

    from bci_robot.ros.adapters.camera import small_rgb

    row = bytes(two_pixels * 2 + [0] * 3)
    image = Image(height=4, width=4, encoding=encoding, step=len(row), data=row * 4)
    assert np.abs(small_rgb(image).astype(int) - (200, 40, 40)).max() < 3
    image.height = 5
    with pytest.raises(BciRobotError, match="does not fit"):
        small_rgb(image)
