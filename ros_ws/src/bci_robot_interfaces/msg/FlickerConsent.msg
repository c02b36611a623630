# Generated from bci_robot.stimulus.messages.FlickerConsent.
bool granted
