kinegraph_add_suite(mavlink codec_test.cpp commander_test.cpp device_test.cpp
  ../robots/ndt_drone_test.cpp
  emulator_test.cpp)
target_link_libraries(mavlink_test PRIVATE device_link)
add_dependencies(mavlink_test kinegraph)

add_executable(mavlink_echo peer/echo.cpp)
add_test(NAME mavlink_peer COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/peer/run.sh
  $<TARGET_FILE:kinegraph> $<TARGET_FILE:mavlink_echo>)
set_tests_properties(mavlink_peer PROPERTIES TIMEOUT 900)
