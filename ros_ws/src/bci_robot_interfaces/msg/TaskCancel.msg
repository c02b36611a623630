# Generated from bci_robot.messages.errands.TaskCancel.
string id
