# What viewers are told of a graph and its signals.
add_library(kinegraph_describe STATIC
  declarations.cpp
  describe.cpp
  places.cpp
  signals.cpp
  thinning.cpp
)
target_link_libraries(kinegraph_describe PUBLIC kinegraph_check nlohmann_json::nlohmann_json
  PRIVATE kinegraph_scene)

# How runs and viewers find and talk to each other.
add_library(kinegraph_link STATIC
  channel.cpp
  child.cpp
  client.cpp
  doorway.cpp
  request.cpp
)
target_link_libraries(kinegraph_link PUBLIC kinegraph_describe kinegraph_spawn Threads::Threads)

add_library(kinegraph_live STATIC
  collector.cpp
  controls.cpp
  feed.cpp
  history.cpp
  live_run.cpp
  probe.cpp
  service.cpp
  status.cpp
  switchboard.cpp
)
target_link_libraries(kinegraph_live PUBLIC kinegraph_link kinegraph_runtime)
