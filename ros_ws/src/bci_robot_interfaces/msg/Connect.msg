# Generated from bci_robot.messages.eeg.Connect.
string board
string serial_port
string mac_address
string ip_address
int64 ip_port
string[] channels
