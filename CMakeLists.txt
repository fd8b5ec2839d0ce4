# colcon builds this package with CMake, since ament_python cannot generate messages.
# pip uses setup.py and setup.cfg.
cmake_minimum_required(VERSION 3.20)
project(planar_arm_ik)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(action_msgs REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(std_msgs REQUIRED)
find_package(trajectory_msgs REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

rosidl_generate_interfaces(
  ${PROJECT_NAME} msg/IkState.msg srv/SolveIk.srv
  action/MoveTo.action action/MoveJoints.action action/FollowPath.action
  DEPENDENCIES action_msgs geometry_msgs std_msgs trajectory_msgs
)

# CMake refuses to export NumPy's headers from a virtual environment inside the checkout.
set(python_target ${PROJECT_NAME}__rosidl_generator_py)
if(TARGET ${python_target})
  get_target_property(headers ${python_target} INTERFACE_INCLUDE_DIRECTORIES)
  if(headers)
    set_property(
      TARGET ${python_target} PROPERTY INTERFACE_INCLUDE_DIRECTORIES "$<BUILD_INTERFACE:${headers}>"
    )
  endif()
endif()

# The generator has claimed the Python package of this name, and ament_python_install_package
# would clash with it. So the sources are installed over the generated package.
ament_get_python_install_dir(python_dir)
install(
  DIRECTORY ${PROJECT_NAME}/ DESTINATION ${python_dir}/${PROJECT_NAME}
  PATTERN "*.pyc" EXCLUDE PATTERN "__pycache__" EXCLUDE REGEX "/_compiled(/|$)" EXCLUDE
)
install(DIRECTORY config DESTINATION ${python_dir}/${PROJECT_NAME})
install(
  DIRECTORY config launch DESTINATION share/${PROJECT_NAME}
  PATTERN "*.pyc" EXCLUDE PATTERN "__pycache__" EXCLUDE
)

# Without Cython this warns, and the same sources run uncompiled.
set(kernel ${CMAKE_CURRENT_BINARY_DIR}/kernel)
file(MAKE_DIRECTORY ${kernel}/_compiled)
add_custom_target(
  kernel ALL
  COMMAND ${Python3_EXECUTABLE} -B -m planar_arm_ik.kernel.build
    --optional --package ${kernel} --cache ${kernel}/cache
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
)
install(DIRECTORY ${kernel}/_compiled DESTINATION ${python_dir}/${PROJECT_NAME})

# Python answers Ctrl-C with a traceback while it starts. Where env can do so, the signal is held
# back until the command line is ready for it.
set(interpreter ${Python3_EXECUTABLE})
execute_process(
  COMMAND /usr/bin/env "-S --block-signal=INT true" RESULT_VARIABLE cannot_block ERROR_QUIET
)
if(NOT cannot_block)
  set(interpreter "/usr/bin/env -S --block-signal=INT ${interpreter}")
endif()

# Installs an executable that runs one command of the command line.
function(install_command name command destination)
  set(file ${CMAKE_CURRENT_BINARY_DIR}/executables/${name})
  configure_file(
    resource/executable.py.in ${file} @ONLY
    FILE_PERMISSIONS
      OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE
  )
  install(PROGRAMS ${file} DESTINATION ${destination})
endfunction()

install_command(planar-arm-ik "" bin)
install_command(ik_node node lib/${PROJECT_NAME})
install_command(planner_node planner lib/${PROJECT_NAME})
install_command(servo_node servo lib/${PROJECT_NAME})
install_command(display_node display lib/${PROJECT_NAME})
install_command(playback_node playback lib/${PROJECT_NAME})

if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  ament_add_pytest_test(pytest test TIMEOUT 1800 WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endif()

ament_export_dependencies(
  rosidl_default_runtime action_msgs geometry_msgs std_msgs trajectory_msgs
)
ament_package()
