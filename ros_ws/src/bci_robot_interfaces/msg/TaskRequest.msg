# Generated from bci_robot.robot.messages.TaskRequest.
string id
string kind
string target
