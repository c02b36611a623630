"""What other nodes are promised. The examples and one probe share one stack."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from bci_robot.config.paths import shipped
from bci_robot.ros.launching.environment import prefixes
from bci_robot.ros.launching.interfaces import built_folder
from bci_robot.ros.launching.supervisor import started
from bci_robot.stack.nodes import nodes_for
from tests.ros.local import wait_for
from tests.support import RECORDINGS, ROOT, require, run_command

pytestmark = [pytest.mark.ros, pytest.mark.timeout(400)]

EXAMPLES = ROOT / "examples" / "ros"
PACKAGE = shipped("ros_ws", "src", "bci_robot_msgs")
# A changed hash stops every lab's built nodes and bags from working. Add a new type instead.
HASHES = json.loads((ROOT / "tests/formats/ros-types.json").read_text())
TOPICS = {
    "/bci/eeg": ("bci_robot_msgs/msg/Eeg", "VOLATILE"),
    "/bci/signal_quality": ("bci_robot_msgs/msg/SignalQuality", "TRANSIENT_LOCAL"),
    "/bci/menu": ("bci_robot_msgs/msg/Menu", "TRANSIENT_LOCAL"),
    "/bci/selection": ("bci_robot_msgs/msg/Selection", "VOLATILE"),
    "/bci/dialogue_state": ("bci_robot_msgs/msg/DialogueState", "TRANSIENT_LOCAL"),
    "/bci/errand_status": ("bci_robot_msgs/msg/ErrandStatus", "TRANSIENT_LOCAL"),
    "/bci/visualization": ("visualization_msgs/msg/MarkerArray", "TRANSIENT_LOCAL"),
    "/diagnostics": ("diagnostic_msgs/msg/DiagnosticArray", "VOLATILE"),
}


@pytest.fixture(scope="module")
def stack(ros, tmp_path_factory):
    """A recorded person where the recordings are at hand, and else the simulated one."""
    from benchmarks.ros_rig import person_settings

    person = RECORDINGS / "eeg" / "p300-panel" / "p02"
    changes = {
        "simulation.person": str(person) * person.exists(),
        "simulation.ask": ["answer.tea", "sleep"],
        **{"simulation.speed": 4.0, "link_timeout_s": 5.0},
        **{"ros.publish_eeg": True, "ros.accept_selections": True},
    }
    settings = person_settings(tmp_path_factory.mktemp("person"), changes)
    with started(settings, nodes_for(settings), {}):
        yield settings


@pytest.fixture
def example(stack, tmp_path):
    @contextmanager
    def running(name, *arguments):
        log = tmp_path / f"{name}.log"
        command = [sys.executable, "-m", "bci_robot", "join", sys.executable, EXAMPLES / name]
        with (
            log.open("w") as file,
            subprocess.Popen([*command, *arguments], stdout=file) as process,
        ):

            def prints(pattern):
                ended = process.poll() is not None
                found = re.search(pattern, log.read_text(), re.MULTILINE)
                assert found or not ended, log.read_text()
                return found

            try:
                yield lambda *patterns: [wait_for(lambda p=p: prints(p), 200) for p in patterns]
            finally:
                process.kill()

    return running


def test_the_types_are_as_they_were_released(ros):
    found = {}
    for source in [*PACKAGE.glob("msg/*"), *PACKAGE.glob("action/*")]:
        name = f"{PACKAGE.name}/{source.parent.name}/{source.stem}"
        files = (each / "share" / f"{name}.json" for each in [built_folder(PACKAGE), *prefixes()])
        hashes = json.loads(next(file for file in files if file.exists()).read_text())[
            "type_hashes"
        ]
        found[name] = next(each["hash_string"] for each in hashes if each["type_name"] == name)
    assert found == HASHES


def test_the_examples_import_nothing_of_ours_but_the_interfaces():
    imported = {
        name.partition(".")[0]
        for path in EXAMPLES.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for name in [getattr(node, "module", ""), *(alias.name for alias in node.names)]
    }
    assert {name for name in imported if name.startswith("bci_")} == {"bci_robot_msgs"}


def test_the_examples_ask_select_listen_and_monitor(example, stack):
    with example("listen.py") as heard, example("monitor.py") as seen:
        heard(r"^eeg: \d+ channels at", "^signal_quality: can select", r"^menu: \w+")
        with example("ask.py", "What to drink?", "water", "tea", "juice") as asked:
            asked(r"^answer: tea \((0\.[5-9]|1\.0)")
        heard("^menu: answer.water answer.tea answer.juice decline stop help$")
        heard(r"^selection: answer\.tea", "^dialogue_state: confirming_answer")
        with example("supply.py", "wake", "kitchen", "yes") as supplied:
            supplied("^selected: yes")
        heard("^errand_status: go kitchen running", "^errand_status: go kitchen (succ|stopp)")
        seen("^markers: .*places", *(f"^bci_{name}: OK" for name in nodes_for(stack)))


def test_the_topics_are_stamped_and_as_a_bag_needs_them(stack, nodes):
    """rosbag2 takes a visible name of one type, and copies the QoS that its publishers share."""
    from bci_robot_msgs.msg import Eeg, Menu

    from bci_robot.ros.adapters.adapter import qos
    from bci_robot.ros.adapters.geometry import seconds

    node, eeg, menus = nodes.open(), [], []
    node.create_subscription(Eeg, "bci/eeg", lambda m: eeg.append((time.time(), m)), 400)
    node.create_subscription(Menu, "bci/menu", menus.append, qos(1, latched=True))
    nodes.until(lambda: len(eeg) > 20 and menus and all(map(node.count_publishers, TOPICS)))
    for topic, (kind, durability) in TOPICS.items():
        assert {
            (each.topic_type, each.qos_profile.durability.name, each.qos_profile.reliability.name)
            for each in node.get_publishers_info_by_topic(topic)
        } == {(kind, durability, "RELIABLE")}
    ages_s = [heard_s - seconds(message.header.stamp) for heard_s, message in eeg]
    assert 0 < min(ages_s) < 5 and 0 < time.time() - seconds(menus[0].header.stamp) < 400
    first, *_, last = messages = [message for _, message in eeg]
    n_samples = sum(len(m.data_uv) // len(m.channels) for m in messages[:-1])
    apart_s = seconds(last.header.stamp) - seconds(first.header.stamp)
    assert apart_s == pytest.approx(n_samples / first.rate_hz / stack.simulation.speed, abs=0.1)


def test_a_goal_that_is_not_answered_ends_with_its_reason(stack, nodes):
    from action_msgs.msg import GoalStatus
    from bci_robot_msgs.action import Ask
    from bci_robot_msgs.msg import MenuItem
    from rclpy.action import ActionClient

    def outcome_of(future):
        nodes.until(future.done)
        return future.result()

    client = ActionClient(nodes.open(), Ask, "bci/ask")
    nodes.callback(client.destroy)
    nodes.until(client.server_is_ready)
    goal = Ask.Goal(prompt="Now?", choices=[MenuItem(id="now")], timeout_s=3600.0)
    first, second, third = (outcome_of(client.send_goal_async(g)) for g in (goal, goal, Ask.Goal()))
    ends = [outcome_of(handle.get_result_async()) for handle in (second, third)]
    first.cancel_goal_async()
    ends.append(outcome_of(first.get_result_async()))
    assert [(end.status, end.result.outcome) for end in ends] == [
        (GoalStatus.STATUS_ABORTED, Ask.Result.BUSY),
        (GoalStatus.STATUS_ABORTED, Ask.Result.INVALID),
        (GoalStatus.STATUS_CANCELED, Ask.Result.CANCELED),
    ]


def test_samples_and_markers_are_laid_out_as_documented(ros):
    import numpy as np

    from bci_robot.eeg.described import DescribedChunk
    from bci_robot.messages.eeg import Chunk, StreamInfo
    from bci_robot.messages.navigation import Detection, Pose
    from bci_robot.robot.overlay import Overlay
    from bci_robot.ros.public.conversions import Conversions
    from bci_robot.ros.public.rviz import marker_array

    chunk = Chunk(np.array([[1, 2, 3], [4, 5, 6]]), np.arange(3.0))
    eeg = Conversions(lambda *_: None).eeg(DescribedChunk(StreamInfo(("a", "b"), 1), chunk), 0)
    assert list(eeg.data_uv) == [1, 4, 2, 5, 3, 6]
    overlay = Overlay((("Hall", Pose(1, 2)),), Pose(3, 4), (Detection("cup", 0.9, 5, 6),))
    wipe, *markers = marker_array(overlay, "world").markers
    assert wipe.action == wipe.DELETEALL and {m.header.frame_id for m in markers} == {"world"}
    assert [(m.ns, m.text, m.pose.position.x, m.pose.position.y) for m in markers] == [
        *(("places", "", 1, 2), ("places", "Hall", 1, 2), ("goal", "", 3, 4)),
        *(("detections", "", 5, 6), ("detections", "cup 90%", 5, 6)),
    ]


@pytest.mark.parametrize(
    ("words", "cause"),
    [((), "nothing to run"), (("--domain", "1", "ls"), "domain 1"), (("./absent",), "Cannot run")],
)
def test_join_names_a_mistake_in_one_line(ros, words, cause):
    done = run_command("join", *words)
    assert done.returncode == 1 and cause in done.stderr and done.stderr.count("\n") == 1


def test_eeg_reaches_another_host_only_if_a_setting_says_so(ros):
    fence = ["unshare", "--net", *["--map-root-user"] * bool(os.geteuid())]
    can = shutil.which("ip") and shutil.which("unshare")
    require(can and not subprocess.run([*fence, "true"]).returncode, "network namespaces")
    from benchmarks.stop import ACROSS_A_WIRE

    variables = {k: v for k, v in os.environ.items() if not k.startswith(("ROS_", "FAST"))}
    done = subprocess.run(
        [*fence, sys.executable, "-m", "tests.ros.two_hosts"],
        env=variables | ACROSS_A_WIRE,
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    counts = json.loads(done.stdout)
    assert counts["closed"]["here"] > 100 and counts["closed"]["there"] == 0
    assert counts["open"]["there"] > 25
