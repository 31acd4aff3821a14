# The mathematics, which the tests and the benchmark link too.
add_library(snake_core STATIC
  arm/cables.cpp
  arm/kinematics.cpp
  arm/route.cpp
  planning/envelope.cpp
  planning/flood.cpp
  planning/lattice.cpp
  planning/planning.cpp
  planning/prediction.cpp
  planning/refine.cpp
  planning/space.cpp
  planning/swarm.cpp
  planning/updater.cpp
  planning/world.cpp
)
target_link_libraries(snake_core PUBLIC kinegraph::node)

kinegraph_add_plugin(snake
  cable_angles.cpp
  cable_lengths.cpp
  clearance.cpp
  envelope.cpp
  follower.cpp
  inflation.cpp
  kinematics.cpp
  monitor.cpp
  planner.cpp
  prediction.cpp
  random_world.cpp
  reference.cpp
  updater.cpp
  world.cpp
)
target_link_libraries(snake_plugin PRIVATE snake_core)
