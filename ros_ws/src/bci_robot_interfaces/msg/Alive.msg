# Generated from bci_robot.messages.nodes.Alive.
string node_name
float64 began_s
