kinegraph_require_libraries(lib::eigen lib::kdl)
kinegraph_add_suite(arm
  control_test.cpp
  flight_test.cpp
  kinematics_test.cpp
  limits_test.cpp
  ../thickness/report_test.cpp
  ../thickness/thickness_test.cpp
)
target_link_libraries(arm_test PRIVATE lib::eigen lib::kdl)
add_dependencies(arm_test kinegraph)
