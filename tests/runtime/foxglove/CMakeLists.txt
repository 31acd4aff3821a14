# Off the tests' plugin path, so that other suites do not see its nodes.
set(KINEGRAPH_PLUGIN_DIR ${CMAKE_CURRENT_BINARY_DIR})
kinegraph_add_plugin(proof all_types.cpp)

add_test(NAME foxglove
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run.sh $<TARGET_FILE:kinegraph> ${CMAKE_CURRENT_BINARY_DIR})
set_tests_properties(foxglove PROPERTIES TIMEOUT 900)
