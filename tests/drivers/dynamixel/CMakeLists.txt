kinegraph_require_libraries(device_link)
kinegraph_add_suite(dynamixel codec_test.cpp device_test.cpp
  ../robots/snake_test.cpp)
target_link_libraries(dynamixel_test PRIVATE device_link)
