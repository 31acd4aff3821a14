kinegraph_add_suite(estimate
  attitude_filter_test.cpp
  attitude_test.cpp
  recordings_test.cpp
  rotation_test.cpp
)
