kinegraph_add_suite(node_conventions
  conventions_test.cpp
  examples_test.cpp
)
