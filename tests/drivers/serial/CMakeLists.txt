kinegraph_require_libraries(device_link serial_codec)
kinegraph_add_suite(serial codec_test.cpp nodes_test.cpp ../tfmini/tfmini_test.cpp
  ../robots/vortex_test.cpp)
target_link_libraries(serial_test PRIVATE serial_codec fault_table)
