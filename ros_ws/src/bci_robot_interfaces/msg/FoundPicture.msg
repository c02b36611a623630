# Generated from bci_robot.messages.pictures.FoundPicture.
string object
string jpeg
