# Generated from bci_robot.ros.topics.Hello.
string node
string[] hears
