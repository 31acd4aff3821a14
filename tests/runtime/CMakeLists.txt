kinegraph_add_suite(runtime
  actuator_test.cpp
  branches_test.cpp
  checks_test.cpp
  errors_test.cpp
  expression_test.cpp
  guard_test.cpp
  latency_test.cpp
  limits_test.cpp
  plugins_test.cpp
  random_graphs_test.cpp
  realtime_test.cpp
  subgraph_test.cpp
  timing_test.cpp
  units_test.cpp
  wires_test.cpp
)
target_link_libraries(runtime_test PRIVATE kinegraph_runtime)
add_dependencies(runtime_test test_plugins)

kinegraph_add_folders()
