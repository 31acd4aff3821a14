kinegraph_find_library(lib::mujoco mujoco/mujoco.h . mujoco)
kinegraph_require_libraries(lib::mujoco)
kinegraph_add_plugin(mujoco
  library.cpp
  names.cpp
  plant.cpp
  sensor.cpp
  shapes.cpp
  simulation.cpp
  start.cpp
  units.cpp
)
target_link_libraries(mujoco_plugin PRIVATE lib::mujoco)
