kinegraph_require_libraries(joystick_plugin roboclaw_plugin)
kinegraph_add_suite(roboclaw codec_test.cpp ../robots/crane_test.cpp devices_test.cpp
  ../joystick/joystick_test.cpp
  node_test.cpp)
target_link_libraries(roboclaw_test PRIVATE fault_table kinegraph_attached)
# Its time goes on waiting, and optimising it would treble its time to compile.
target_compile_options(roboclaw_test PRIVATE -O0)
