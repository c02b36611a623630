# Generated from bci_robot.messages.asking.AskResult.
string id
string outcome
string choice
float64 probability
string message
