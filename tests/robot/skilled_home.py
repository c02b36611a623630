"""The example flat, with an arm and some skills. The types are ROS's own, for tests."""

from bci_robot.home.home import EXAMPLE_HOME

ARM = """
arm:
  pick:
    action: arm/pick
    type: test_msgs/action/NestedMessage
    fields: {nested_field: {float64_value: $x_m}}
  hand_over: {action: arm/hand_over, type: test_msgs/Fibonacci}
"""
SKILLS = """
skills:
  lamp:
    confirm: false
    steps:
      - {topic: lamp, type: test_msgs/msg/Strings, fields: {string_value: "on"}}
  wave:
    steps:
      - {action: wave, type: test_msgs/action/Fibonacci, fields: {order: 3}}
  hasty:
    steps:
      - {action: wave, type: test_msgs/action/Fibonacci, deadline_s: 1}
  back_up:
    steps:
      - {action: back_up, type: test_msgs/action/Fibonacci, drives: true}
  door:
    label: Open the door
    steps:
      - {go_to: Living room}
      - {action: open_door, type: test_msgs/Fibonacci, label: Opening the door}
      - {say: Come in}
      - {wait_s: 2}
      - come_back
"""


def skilled_home(folder, extra=SKILLS, icons=("lamp", "wave", "hasty", "back_up", "door")):
    listed = "".join(f"  - {id}\n" for id in icons if f"  {id}:" in extra)
    text = EXAMPLE_HOME.read_text(encoding="utf-8").replace("\nmenu:\n", f"\nmenu:\n{listed}")
    (folder / "home.yaml").write_text(text + extra, encoding="utf-8")
    return folder / "home.yaml"
