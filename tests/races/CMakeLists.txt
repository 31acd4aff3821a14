# Shows that the marks and suppressions of the thread sanitizer hide no real race.
if(KINEGRAPH_SANITIZE MATCHES thread)
  set(KINEGRAPH_PLUGIN_DIR ${CMAKE_CURRENT_BINARY_DIR})
  kinegraph_add_plugin(racing racing.cpp)
  kinegraph_add_suite(races races_test.cpp)
  add_dependencies(races_test kinegraph racing_plugin)
endif()
