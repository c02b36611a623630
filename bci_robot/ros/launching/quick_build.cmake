# Included after project() when bci-robot builds interfaces for its own Python nodes.
# A colcon build of ros_ws does not use it.

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)

# No C++ node uses this build, and the C++ bindings are most of its time.
list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "^rosidl_[a-z_]*_cpp:")

# Compile each library as one file, but for the type descriptions, whose static names clash.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
function(_compile_descriptions_apart)
  get_target_property(sources ${PROJECT_NAME}__rosidl_generator_c SOURCES)
  list(FILTER sources INCLUDE REGEX "__description\\.c$")
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
cmake_language(DEFER CALL _compile_descriptions_apart)

# The original runs setuptools, which a venv may lack, for metadata that nothing reads.
macro(ament_python_install_package name _keyword folder)
  set(PYTHON_INSTALL_DIR python)
  install(DIRECTORY "${folder}/" DESTINATION python/${name} FILES_MATCHING PATTERN "*.py")
endmacro()

include("${CMAKE_CURRENT_LIST_DIR}/../wheel_paths.cmake")
