kinegraph_add_suite(limits
  csv_test.cpp
  graph_test.cpp
  inspector_test.cpp
  mcap_test.cpp
  messages_test.cpp
  nodes_test.cpp
  recording_test.cpp
)
target_link_libraries(limits_test PRIVATE test_mcap kinegraph_link)
add_dependencies(limits_test kinegraph)
