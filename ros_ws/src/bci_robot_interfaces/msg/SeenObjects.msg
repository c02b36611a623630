# Generated from bci_robot.messages.pictures.SeenObjects.
SeenObject[] objects
