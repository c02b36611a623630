# Generated from bci_robot.decoders.messages.Verdict.
string paradigm
Quality quality
string report
