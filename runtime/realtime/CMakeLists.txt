add_library(kinegraph_realtime STATIC
  histogram.cpp
  pacer.cpp
  privileges.cpp
)
target_link_libraries(kinegraph_realtime PUBLIC kinegraph_read)
