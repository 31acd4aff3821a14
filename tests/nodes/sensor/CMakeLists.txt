kinegraph_add_suite(sensor_nodes
  sensor_test.cpp
)
