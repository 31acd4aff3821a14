add_library(kinegraph_plan STATIC
  latency.cpp
  plan.cpp
  restart.cpp
)
target_link_libraries(kinegraph_plan PUBLIC kinegraph_check)
