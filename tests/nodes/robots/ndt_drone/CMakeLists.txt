kinegraph_add_suite(ndt_drone
  allocation_test.cpp
  nodes_test.cpp
  safety_test.cpp
  scenarios_test.cpp
  task_test.cpp
)
add_dependencies(ndt_drone_test kinegraph)
