"""Asks the person a question and prints their answer: python ask.py "What to drink?" tea water"""

import sys

import rclpy
from bci_robot_msgs.action import Ask
from bci_robot_msgs.msg import MenuItem
from rclpy.action import ActionClient

prompt, *choices = sys.argv[1:]
rclpy.init()
node = rclpy.create_node("ask_example")
client = ActionClient(node, Ask, "bci/ask")
if not client.wait_for_server(timeout_sec=120):
    sys.exit("bci-robot is not running in this ROS domain.")


def outcome_of(future):
    rclpy.spin_until_future_complete(node, future)
    return future.result()


goal = Ask.Goal(prompt=prompt, choices=[MenuItem(id=c, label=c.capitalize()) for c in choices])
handle = outcome_of(client.send_goal_async(goal, lambda sent: print(sent.feedback.phase)))
result = outcome_of(handle.get_result_async()).result
if result.outcome != Ask.Result.ANSWERED:
    sys.exit(f"No answer: {result.outcome}. {result.message}")
print(f"answer: {result.choice_id} ({result.probability:.3f})")
