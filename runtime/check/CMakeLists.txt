find_package(Boost 1.74 REQUIRED CONFIG)

add_library(kinegraph_check STATIC
  checks.cpp
  configure.cpp
  load.cpp
  order.cpp
  outline.cpp
  params.cpp
  ports.cpp
  routes.cpp
  scene_check.cpp
  settle.cpp
  split.cpp
  spread.cpp
  stages.cpp
  trace.cpp
)
target_link_libraries(kinegraph_check PUBLIC kinegraph_plugins PRIVATE Boost::headers)
