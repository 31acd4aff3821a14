find_package(TBB REQUIRED)

add_library(kinegraph_execute STATIC
  branches.cpp
  instance.cpp
  journal.cpp
  program.cpp
  runner.cpp
  slow_work.cpp
  wiring.cpp
  workers.cpp
)
target_link_libraries(kinegraph_execute PUBLIC kinegraph_plan kinegraph_guard
  PRIVATE TBB::tbb Threads::Threads)
