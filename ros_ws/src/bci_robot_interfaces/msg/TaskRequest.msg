# Generated from bci_robot.messages.errands.TaskRequest.
string id
string kind
string target
