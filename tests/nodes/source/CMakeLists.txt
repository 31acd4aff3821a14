kinegraph_add_suite(source_nodes
  source_test.cpp
)
