add_library(kinegraph_observe STATIC
  judge.cpp
  row_feed.cpp
  table.cpp
)
target_link_libraries(kinegraph_observe PUBLIC kinegraph_execute PRIVATE Threads::Threads)
