kinegraph_add_suite(hosts
  arming_test.cpp
  clock_test.cpp
  inbound_test.cpp
  split_test.cpp
)
target_link_libraries(hosts_test PRIVATE kinegraph_runtime kinegraph_replay kinegraph_hosts)
add_dependencies(hosts_test test_plugins)

kinegraph_require_libraries(kinegraph_hosts_dds)
add_library(drifting_clock MODULE drifting_clock.cpp)
target_compile_options(drifting_clock PRIVATE -fno-sanitize=all)
target_link_options(drifting_clock PRIVATE -fno-sanitize=all)
set_target_properties(drifting_clock PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/preload)

kinegraph_add_suite(network network.cpp network_test.cpp)
target_link_libraries(network_test PRIVATE nlohmann_json::nlohmann_json fmt::fmt)
add_dependencies(network_test kinegraph drifting_clock test_plugins)
