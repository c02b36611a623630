# Generated from bci_robot.parts.Alive.
string role
