kinegraph_add_suite(estimate
  attitude_filter_test.cpp
  rotation_test.cpp
)
