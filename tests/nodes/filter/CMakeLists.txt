kinegraph_add_suite(filter_nodes
  filter_test.cpp
  frequency_test.cpp
)
