cmake_minimum_required(VERSION 3.20)
project(bci_robot_bringup NONE)

find_package(ament_cmake REQUIRED)

# The launch files are at the top of the repository, even if this folder is linked from elsewhere.
file(REAL_PATH "${PROJECT_SOURCE_DIR}" here)
install(
  DIRECTORY "${here}/../../../launch"
  DESTINATION share/${PROJECT_NAME}
  PATTERN __pycache__ EXCLUDE
)

ament_package()
