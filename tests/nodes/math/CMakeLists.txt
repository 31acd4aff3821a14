kinegraph_add_suite(math_nodes
  math_test.cpp
)
