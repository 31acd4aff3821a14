kinegraph_add_suite(crane_math
  control_law_test.cpp
  curve_test.cpp
  dynamics_test.cpp
  guard_test.cpp
  projection_test.cpp
)
