kinegraph_add_suite(live
  controls_test.cpp
  describe_test.cpp
  doorway_test.cpp
  feed_test.cpp
)
target_link_libraries(live_test PRIVATE kinegraph_live)
add_dependencies(live_test test_plugins)
