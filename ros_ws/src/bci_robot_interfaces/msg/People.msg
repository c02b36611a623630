# Generated from bci_robot.messages.errands.People.
Whereabouts[] present
