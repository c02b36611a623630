# Generated from bci_robot.messages.dialogue.HelpCall.
bool wanted
