# Generated from bci_robot.messages.pictures.SeenObject.
string id
string label
string jpeg
