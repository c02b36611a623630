# Generated from bci_robot.messages.dialogue.MenuEdited.
float64 time_s
