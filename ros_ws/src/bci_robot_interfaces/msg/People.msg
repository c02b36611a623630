# Generated from bci_robot.robot.messages.People.
Whereabouts[] present
