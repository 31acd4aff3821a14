kinegraph_add_suite(inspector
  attach_test.cpp
  file_test.cpp
  recording_test.cpp
  run_test.cpp
  security_test.cpp
  viewer.cpp
)
target_link_libraries(inspector_test PRIVATE kinegraph_http)
add_dependencies(inspector_test kinegraph test_plugins)
