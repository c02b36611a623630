# Generated from bci_robot.robot.messages.Steering.
string task_id
