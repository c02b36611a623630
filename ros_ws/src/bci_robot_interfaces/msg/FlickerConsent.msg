# Generated from bci_robot.messages.stimulus.FlickerConsent.
bool granted
