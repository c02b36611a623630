# Generated from bci_robot.messages.decoding.Verdict.
string paradigm
Quality quality
string report
