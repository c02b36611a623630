# Generated from bci_robot.robot.messages.TaskResult.
string id
string outcome
string reason
string message
string place
