# Generated from bci_robot.messages.dialogue.StopEvidence.
string leaning
