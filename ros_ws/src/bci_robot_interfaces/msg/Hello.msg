# Generated from bci_robot.ros.topic_names.Hello.
string node
string[] hears
