kinegraph_require_libraries(lib::mujoco)
kinegraph_add_suite(mujoco
  faults_test.cpp
  physics_test.cpp
  ports_test.cpp
  robots_test.cpp
)
target_link_libraries(mujoco_test PRIVATE lib::mujoco)
add_dependencies(mujoco_test kinegraph)
