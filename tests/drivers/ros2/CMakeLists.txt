kinegraph_require_libraries(ros2_plugin)
add_executable(ros2_peer peer.cpp)
target_link_libraries(ros2_peer PRIVATE ros2_link)
add_test(NAME ros2 COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run.sh
  $<TARGET_FILE:kinegraph> $<TARGET_FILE:ros2_peer>)
set_tests_properties(ros2 PROPERTIES TIMEOUT 900)
