add_library(kinegraph_hosts STATIC
  carrier.cpp
  exchange.cpp
  greeting.cpp
  inbound.cpp
  link.cpp
  meeting.cpp
  peers.cpp
  post.cpp
  roster.cpp
)
target_link_libraries(kinegraph_hosts PUBLIC kinegraph_execute kinegraph_realtime
  PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
add_subdirectory(dds)
