kinegraph_add_suite(vortex
  map_test.cpp
  plan_test.cpp
  reference_test.cpp
  safety_test.cpp
  scenarios_test.cpp
)
add_dependencies(vortex_test kinegraph)
