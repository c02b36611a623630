"""A plain rclpy client, with none of our code, drives the mock as it would Nav2."""

import math

import pytest

from bci_robot.config.settings import Settings
from bci_robot.ros.launching.supervisor import started
from tests.ros.local import PATIENT

pytestmark = pytest.mark.ros


class Client:
    def __init__(self, node, executor):
        from nav2_msgs.action import NavigateToPose, Spin
        from rclpy.action import ActionClient

        self.executor, self.feedback = executor, []
        self.navigate = ActionClient(node, NavigateToPose, "navigate_to_pose")
        self.spin = ActionClient(node, Spin, "spin")
        assert self.navigate.wait_for_server(120) and self.spin.wait_for_server(120)

    def wait(self, future):
        self.executor.spin_until_future_complete(future, 60)
        assert future.done()
        return future.result()

    def go(self, x_m, y_m, tree=""):
        from nav2_msgs.action import NavigateToPose

        goal = NavigateToPose.Goal(behavior_tree=tree)
        goal.pose.header.frame_id = "map"
        goal.pose.pose.position.x, goal.pose.pose.position.y = x_m, y_m
        return self.wait(self.navigate.send_goal_async(goal, self.feedback.append))

    def end_of(self, handle):
        from action_msgs.msg import GoalStatus

        end = self.wait(handle.get_result_async())
        names = {
            getattr(GoalStatus, f"STATUS_{n}"): n for n in ("SUCCEEDED", "ABORTED", "CANCELED")
        }
        return names[end.status], end.result.error_code


@pytest.fixture(scope="module")
def client(ros):
    from rclpy.executors import SingleThreadedExecutor

    from bci_robot.ros.nodes.stack_node import opened

    no_gate = ["--ros-args", "-p", "wiring.velocity_in_topic:=cmd_vel"]
    settings = Settings(**PATIENT, robot={"speed_up": 8})
    with started(settings, ["mock_robot"], {}, no_gate), opened("stranger") as (node, _):
        executor = SingleThreadedExecutor(context=node.context)
        executor.add_node(node)
        yield Client(node, executor)
        executor.shutdown()


def test_a_goal_is_reached_with_feedback(client):
    assert client.end_of(client.go(4.3, 2.8)) == ("SUCCEEDED", 0)
    assert max(each.feedback.distance_remaining for each in client.feedback) > 1
    assert client.feedback[-1].feedback.current_pose.pose.position.x == pytest.approx(4.3, abs=0.5)


def test_a_goal_off_the_map_is_aborted_with_nav2s_code(client):
    assert client.end_of(client.go(99.0, 99.0)) == ("ABORTED", 204)


def test_a_goal_preempts_one_of_its_own_tree_and_not_one_of_another(client):
    following = client.go(8.1, 2.6, "/any/where/follow_point.xml")
    assert client.end_of(client.go(3.2, 6.0)) == ("ABORTED", 0)
    successor = client.go(6.0, 6.0, "follow_point.xml")
    assert client.end_of(following) == ("ABORTED", 0)
    assert client.wait(successor.cancel_goal_async()).goals_canceling
    assert client.end_of(successor) == ("CANCELED", 0)


def test_a_spin_succeeds(client):
    from nav2_msgs.action import Spin

    handle = client.wait(client.spin.send_goal_async(Spin.Goal(target_yaw=math.pi)))
    assert client.end_of(handle) == ("SUCCEEDED", 0)
