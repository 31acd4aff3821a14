kinegraph_require_libraries(lib::eigen vision_plugin)
kinegraph_add_suite(ames
  allocator_test.cpp
  control_test.cpp
  filter_test.cpp
  kalman_test.cpp
  safety_test.cpp
  scenarios_test.cpp
  simulation_test.cpp
  spatial_test.cpp
)
target_link_libraries(ames_test PRIVATE lib::eigen)
add_dependencies(ames_test kinegraph)
