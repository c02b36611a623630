<?xml version="1.0"?>
<package format="3">
  <name>bci_robot_interfaces</name>
  <version>0.2.0</version>
  <description>The messages and the errand action that the nodes of bci-robot exchange</description>
  <maintainer email="maintainers@bci-robot.invalid">The bci-robot contributors</maintainer>
  <license>MIT</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>
  <depend>action_msgs</depend>
  <exec_depend>rosidl_default_runtime</exec_depend>
  <member_of_group>rosidl_interface_packages</member_of_group>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
