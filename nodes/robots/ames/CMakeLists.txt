kinegraph_require_libraries(lib::eigen)
kinegraph_add_plugin(ames
  ekf.cpp
  hand.cpp
  hand_track.cpp
  monitor.cpp
  plant.cpp
  pose_difference.cpp
  pose_pid.cpp
  tube.cpp
  vci.cpp
)
target_link_libraries(ames_plugin PRIVATE lib::eigen)
