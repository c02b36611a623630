# Generated from bci_robot.robot.messages.TaskCancel.
string id
