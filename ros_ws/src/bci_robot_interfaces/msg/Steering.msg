# Generated from bci_robot.messages.errands.Steering.
string task_id
