kinegraph_add_suite(snake
  envelope_test.cpp
  kinematics_test.cpp
  planning_test.cpp
  safety_test.cpp
  scenarios_test.cpp
)
target_link_libraries(snake_test PRIVATE snake_core)
add_dependencies(snake_test kinegraph)
