add_library(kinegraph_runtime STATIC
  commentator.cpp
  conclusion.cpp
  run.cpp
  tick.cpp
)
target_link_libraries(kinegraph_runtime PUBLIC kinegraph_record kinegraph_tune kinegraph_realtime
  PRIVATE kinegraph_hosts Threads::Threads)
