kinegraph_require_libraries(device_link)

set(sources ../link/clock_test.cpp nodes_test.cpp ../sbus/sbus_test.cpp xsens_test.cpp)
if(TARGET capture_plugin AND TARGET vision_plugin)
  list(APPEND sources ../robots/ames_test.cpp ../camera/camera_test.cpp)
endif()
kinegraph_add_suite(xsens ${sources})
target_link_libraries(xsens_test PRIVATE device_link)
