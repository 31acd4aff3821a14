kinegraph_require_libraries(kinegraph_dds)
find_program(IDLC idlc)
if(NOT IDLC)
  message(NOTICE "drivers/ros2 is left out of the build: idlc was not found")
  return()
endif()

# ROS 2 matches types by name. With XTypes information, other programs would compare that as well.
idlc_generate(TARGET ros2_idl FILES messages.idl NO_TYPE_INFO WARNINGS no-implicit-extensibility)
add_library(ros2_messages STATIC)
target_link_libraries(ros2_messages PRIVATE ros2_idl PUBLIC CycloneDDS::ddsc)
target_include_directories(ros2_messages SYSTEM INTERFACE ${CMAKE_CURRENT_BINARY_DIR})
set_target_properties(ros2_messages PROPERTIES UNITY_BUILD OFF EXPORT_COMPILE_COMMANDS OFF)

add_library(ros2_link STATIC codec.cpp endpoint.cpp topic.cpp)
target_link_libraries(ros2_link PUBLIC kinegraph_dds kinegraph::node PRIVATE ros2_messages)

add_executable(ros2_relay relay_main.cpp)
target_link_libraries(ros2_relay PRIVATE ros2_link)
set_target_properties(ros2_relay PROPERTIES
  OUTPUT_NAME kg-ros2-relay
  RUNTIME_OUTPUT_DIRECTORY ${KINEGRAPH_PLUGIN_DIR})
install(TARGETS ros2_relay DESTINATION lib/kinegraph)

kinegraph_add_plugin(ros2 nodes.cpp publication.cpp relay.cpp subscription.cpp)
target_link_libraries(ros2_plugin PRIVATE ros2_link kinegraph_spawn Threads::Threads ${CMAKE_DL_LIBS})
add_dependencies(ros2_plugin ros2_relay)
