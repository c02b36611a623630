"""Nodes that die, clocks that stall, and bases of either kind."""

import signal
import time

import pytest

from bci_robot.config.settings import Settings
from bci_robot.messages import navigation as nav
from bci_robot.messages.errands import GateStatus, TaskResult
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.component import Component
from bci_robot.stack.nodes import ROBOT_SIDE
from tests.ros.local import PATIENT
from tests.support import Tap, run_command

pytestmark = pytest.mark.ros


@pytest.fixture
def make_rig():
    """Each rig has a new domain, since DDS remembers a killed node for a while."""
    from contextlib import ExitStack

    from benchmarks.ros_rig import Rig, isolated

    with ExitStack() as stack:

        def make(settings, node_names=ROBOT_SIDE, prepare=lambda rig: None, **options):
            stack.enter_context(isolated())
            rig = Rig(settings, node_names, calls=True, **options)
            prepare(rig)
            return stack.enter_context(rig)

        yield make


def get_going(rig):
    """Asks again, as a user would, while the others have yet to discover a restarted node."""
    for _ in range(10):
        task_id = rig.ask("go", "kitchen" if len(rig.commands) % 2 else "bathroom")
        rig.wait(lambda task_id=task_id: has_ended(rig, task_id) or is_open_for(rig, task_id))
        if not has_ended(rig, task_id):
            rig.await_motion()
            return task_id
        assert rig.result(task_id).reason in ("link_lost", "navigator_absent")
        rig.run(1.0)
    pytest.fail("the robot never set off")


def has_ended(rig, task_id):
    return task_id in [result.id for result in rig.of(TaskResult)]


def is_open_for(rig, task_id):
    return GateStatus(True, "", task_id) in rig.of(GateStatus)


def test_no_outage_lets_an_old_goal_resume(ros, make_rig):
    """The heartbeat keeps naming the old task throughout, as a confused dialogue's might."""
    rig = make_rig(Settings(link_timeout_s=1.5))
    for node_name in ("gate", "tasks"):
        get_going(rig)
        rig.kill(node_name)
        rig.await_rest()
        rig.start(node_name)
        rig.await_alive(node_name)
        assert rig.stays_still(1.0), node_name
    task_id = get_going(rig)
    rig.caller.beating = False
    rig.await_rest()
    rig.caller.beating = True
    assert rig.stays_still(1.0)
    assert rig.result(task_id).reason == "link_lost"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signalled_nodes_last_words_get_out(ros, make_rig, number, capfd):
    rig = make_rig(Settings(link_timeout_s=10))
    node_name = "gate" if number == signal.SIGINT else "tasks"
    task_id = get_going(rig)
    rig.nodes[node_name].process.send_signal(number)
    # Well within the time-out, so only what the node said in closing can explain these.
    rig.wait(lambda: has_ended(rig, task_id) and not rig.commands[-1][1], 8)
    assert rig.result(task_id).reason == "link_lost"
    assert rig.nodes[node_name].process.wait(60) == 0
    assert capfd.readouterr().err == ""


def test_an_absent_nav2_is_named_and_one_that_comes_later_is_used(ros, make_rig):
    rig = make_rig(Settings(**PATIENT, robot={"faults": ["absent"], "navigator_wait_s": 1}))
    assert rig.result(rig.ask("go", "kitchen")).reason == "navigator_absent"
    rig.nodes["mock_robot"].process.terminate()
    rig.wait(lambda: rig.nodes["mock_robot"].process.poll() is not None)
    rig.settings = Settings(**PATIENT)
    rig.start("mock_robot")
    rig.await_alive("mock_robot")
    get_going(rig)


class SimulatorClock(Component):
    subscribes = (nav.Odometry,)

    def handle(self, odometry, now_s):
        from bci_robot.ros.adapters.geometry import set_seconds

        message = self.publisher.msg_type()
        set_seconds(message.clock, odometry.time_s)
        self.publisher.publish(message)
        return ()


def test_a_stamped_base_in_slow_and_paused_simulated_time(ros, make_rig):
    from geometry_msgs.msg import TwistStamped
    from rosgraph_msgs.msg import Clock

    from bci_robot.home.home import load_home
    from bci_robot.ros.adapters.geometry import seconds
    from bci_robot.ros.adapters.mock_perception import MockPerception
    from bci_robot.ros.adapters.nav2_server import Nav2Server
    from bci_robot.ros.adapters.velocity import Velocities
    from bci_robot.sim.robot.mock_robot import MockRobot

    settings = Settings(**PATIENT, robot={"speed_up": 0.3})
    robot, clock, wiring = (
        MockRobot(load_home(), settings),
        SimulatorClock(),
        Wiring(velocity_type="stamped"),
    )
    stamps_s, goal_stamps_s = [], []

    class Server(Nav2Server):
        async def _ask(self, request):
            goal_stamps_s.append(seconds(request.pose.header.stamp))
            return await super()._ask(request)

    def adapters(node):
        clock.publisher = node.create_publisher(Clock, "/clock", 1)
        node.create_subscription(
            TwistStamped, "cmd_vel", lambda m: stamps_s.append(seconds(m.header.stamp)), 1
        )
        return [Server(node, wiring), MockPerception(node, wiring), Velocities(node, wiring, True)]

    def prepare(rig):
        rig.components, rig.adapters = [robot, clock], adapters

    simulated = ["--ros-args", "-p", "use_sim_time:=true"]
    rig = make_rig(settings, ["tasks", "gate"], prepare, arguments=simulated, velocity=TwistStamped)
    task_id = get_going(rig)
    rig.wait(lambda: stamps_s and stamps_s[-1] > 0)
    assert max(stamps_s + goal_stamps_s) <= robot.time_s + 1e-6 < time.time() / 2

    robot.tick = lambda now_s: ()
    rig.run(2.0)
    del robot.tick
    rig.await_motion()
    assert not has_ended(rig, task_id), "a pause must not end the errand"

    robot.tick = lambda now_s: ()
    rig.caller.beating = False
    rig.wait(lambda: GateStatus(False, "link_lost", task_id) in rig.of(GateStatus))


@pytest.mark.parametrize("names", [("Twist", "TwistStamped"), ("TwistStamped", "Twist")])
def test_the_gate_joins_a_best_effort_navigator_to_a_base_of_the_other_type(nodes, names):
    from geometry_msgs import msg

    from bci_robot.ros.adapters.adapter import qos
    from bci_robot.ros.adapters.velocity import Velocities

    wiring, robot, told = Wiring(), nodes.open(), []
    sent, heard = (getattr(msg, name) for name in names)
    navigator = robot.create_publisher(sent, wiring.velocity_in_topic, qos(1, lossy=True))
    robot.create_subscription(heard, wiring.velocity_out_topic, told.append, 1)
    command, tap = sent(), Tap(nav.WantedVelocity)
    getattr(command, "twist", command).linear.x = 0.25
    gate = nodes.loop(tap, adapters=lambda node: [Velocities(node, wiring)])

    def drive():
        navigator.publish(command)
        gate.publish(nav.BaseVelocity(0.125, 0.0))
        gate.run(0.05)

    nodes.until(lambda: told and tap.timed, drive)
    assert tap.of(nav.WantedVelocity)[0] == nav.WantedVelocity(0.25, 0.0)
    assert getattr(told[0], "twist", told[0]).linear.x == 0.125


def test_the_eeg_watchdog_fires_while_simulated_time_stands_still(ros, make_rig):
    from bci_robot.messages.setup import InputStatus

    settings = Settings(eeg={"board": "simulated"}, record=False, link_timeout_s=1.0)
    simulated = ["--ros-args", "-p", "use_sim_time:=true"]
    rig = make_rig(settings, ["acquisition", "decoder"], watch=[InputStatus], arguments=simulated)
    rig.wait(lambda: rig.of(InputStatus) and rig.of(InputStatus)[-1].problem != "eeg")
    rig.kill("acquisition")
    rig.wait(lambda: rig.of(InputStatus)[-1].problem == "eeg")


def test_a_task_fails_at_once_when_the_robots_side_is_not_there(nodes):
    from bci_robot.messages.errands import TaskRequest
    from bci_robot.ros.adapters.errands import ErrandClient

    tap = Tap(TaskResult)
    nodes.loop(tap, adapters=lambda node: [ErrandClient(node)]).publish(
        TaskRequest("1", "go", "hall")
    )
    assert [(each.outcome, each.reason) for each in tap.of(TaskResult)] == [("failed", "link_lost")]


def test_stop_and_place_say_so_when_no_robot_answers(ros, tmp_path):
    stop = run_command("stop", "--wait", 0.2)
    assert stop.returncode == 1 and "emergency stop" in stop.stderr
    home = tmp_path / "home.yaml"
    assert run_command("home", "example", home).returncode == 0
    before = home.read_text()
    place = run_command("place", "window", "--home", home, "--wait", 0.2)
    assert place.returncode == 1 and "Nothing publishes odom" in place.stderr
    assert home.read_text() == before
