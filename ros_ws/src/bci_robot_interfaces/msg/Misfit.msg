# Generated from bci_robot.messages.decoding.Misfit.
string paradigm
