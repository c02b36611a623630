"""Our own messages between real DDS participants."""

from dataclasses import dataclass

import pytest

from bci_robot.config.settings import Settings
from bci_robot.messages.dialogue import Alarm, Offer, Speech
from bci_robot.messages.errands import Addressed, Stop
from bci_robot.messages.stimulus import Flash, Onset
from bci_robot.runtime.component import Component
from bci_robot.runtime.errors import BciRobotError
from tests.support import Tap

pytestmark = pytest.mark.ros


def speaker(*kinds):
    component = Component()
    component.publishes = kinds
    return component


def connect(nodes, *loops):
    """Until every loop has heard every other's roll call."""
    nodes.until(lambda: not any(loop.discovery.missing for loop in loops))


def pair(nodes, first, second):
    return nodes.loop(*first, node_name="a", peers="ab"), nodes.loop(
        *second, node_name="b", peers="ab"
    )


def test_the_first_message_after_the_roll_call_is_heard(nodes):
    tap = Tap(Speech)
    a, _ = pair(nodes, [speaker(Speech)], [tap])
    connect(nodes, a)
    a.publish(Speech("first"))
    nodes.until(lambda: tap.of(Speech) == [Speech("first")])


def test_the_roll_call_names_a_peer_that_never_comes(nodes, monkeypatch):
    monkeypatch.setattr("bci_robot.ros.nodes.stack_node._DISCOVERY_S", 0.1)
    with pytest.raises(BciRobotError, match="gate node did not answer"):
        nodes.loop(node_name="tasks", peers=["gate"]).await_peers()


def test_messages_on_different_topics_keep_their_order(nodes):
    tap = Tap(Flash, Onset, Speech)
    a, b = pair(nodes, [speaker(Flash, Onset, Speech)], [tap])
    connect(nodes, a, b)
    sent = [each for n in range(50) for each in (Speech(str(n)), Onset(n, 0.0), Flash(0.0, (n,)))]
    a.publish(*sent)
    nodes.until(lambda: len(tap.timed) == len(sent))
    assert [message for _, message in tap.timed] == sent


def test_a_late_subscriber_gets_the_present_state_and_no_old_event(nodes):
    early = nodes.loop(speaker(Offer, Stop, Alarm))
    early.publish(Offer(1), Stop(), Offer(2), Alarm(True))
    tap = Tap(Offer, Stop, Alarm)
    nodes.loop(tap)
    nodes.until(lambda: tap.of(Offer) and tap.of(Alarm))
    nodes.spin(0.2)
    assert (tap.of(Offer), tap.of(Alarm), tap.of(Stop)) == ([Offer(2)], [Alarm(True)], [])


def test_an_alarm_that_another_node_ended_is_not_delivered_late(nodes):
    heard = Tap(Alarm)
    dialogue, page = pair(nodes, [speaker(Alarm), heard], [speaker(Alarm)])
    connect(nodes, dialogue, page)
    dialogue.publish(Alarm(True))
    page.publish(Alarm(False))
    nodes.until(lambda: Alarm(False) in heard.of(Alarm))
    late = Tap(Alarm)
    connect(nodes, nodes.loop(late, node_name="c", peers="ab"))
    nodes.until(lambda: late.timed)
    nodes.spin(0.2)
    assert late.of(Alarm) == [Alarm(False)]


@pytest.mark.parametrize("message", [Stop("page"), Speech("hello"), Alarm(True)], ids=repr)
def test_a_node_that_sends_and_hears_a_type_hears_each_message_once(nodes, message):
    kind = type(message)
    taps = Tap(kind), Tap(kind)
    a, b = pair(nodes, [speaker(kind), taps[0]], [speaker(kind), taps[1]])
    connect(nodes, a, b)
    a.publish(message)
    b.publish(message)
    nodes.until(lambda: all(len(tap.timed) >= 2 for tap in taps))
    nodes.spin(0.2)
    assert [tap.of(kind) for tap in taps] == [[message] * 2] * 2


def test_a_message_that_stays_in_its_node_needs_no_topic(nodes):
    @dataclass(frozen=True)
    class Private:
        table: dict

    tap = Tap(Private)
    nodes.loop(speaker(Private), tap).publish(Private({}))
    assert tap.of(Private) == [Private({})]


@pytest.mark.parametrize("lossy", [True, False], ids=["best effort", "reliable"])
def test_the_public_topics_hear_any_publisher_of_a_standard_type(nodes, lossy):
    from std_msgs.msg import Bool, Float64, String

    from bci_robot.ros.adapters.adapter import Adapter, qos

    tap = Tap(Stop, Alarm, Addressed)
    nodes.loop(tap)
    stranger = Adapter(nodes.open())
    sent = {"stop": String(data="pedal"), "alarm": Bool(), "addressed": Float64(data=0.5)}
    publishers = {
        stranger.publisher(type(message), f"/bci/{name}", qos(1, lossy)): message
        for name, message in sent.items()
    }
    nodes.until(
        lambda: (
            {message for _, message in tap.timed} == {Stop("pedal"), Alarm(False), Addressed(0.5)}
        ),
        lambda: [publisher.publish(message) for publisher, message in publishers.items()],
    )


def test_every_setting_is_a_described_parameter_that_the_command_line_overrides(nodes):
    from bci_robot.config.settings_file import flattened
    from bci_robot.ros.nodes.parameters import configure

    given = ("robot.max_linear_m_s:=1", "user:=12", "simulation.ask:=[a,b]", "wiring.map_frame:=m")
    node = nodes.open("--ros-args", *(word for each in given for word in ("-p", each)))
    settings, wiring = configure(node, Settings(caution="quick"))
    assert (settings.user, settings.simulation.ask, wiring.map_frame) == ("12", ("a", "b"), "m")
    assert (node.get_parameter("robot.max_linear_m_s").value, settings.caution) == (1.0, "quick")
    described = node.describe_parameters(
        [*set(flattened(settings)) - {"version"}, "wiring.spin_action"]
    )
    assert all(each.description and each.read_only for each in described)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("robot.max_linear:=1", "Did you mean robot.max_linear_m_s"),
        ("robot.max_linear_m_s:=99", "robot.max_linear_m_s is wrong"),
        ("wiring.odometry_topic:=my odom", "a ROS name has only"),
        ("nonsense", "ROS did not start"),
    ],
)
def test_a_wrong_parameter_is_named(nodes, given, words):
    from bci_robot.ros.nodes.parameters import configure

    with pytest.raises(BciRobotError, match=words):
        configure(nodes.open("--ros-args", "-p", given), Settings())
