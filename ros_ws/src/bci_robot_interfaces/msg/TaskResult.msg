# Generated from bci_robot.messages.errands.TaskResult.
string id
string outcome
string reason
string message
string place
