find_package(TBB REQUIRED)

# TBB's templates hand work over inside its library, where the thread sanitizer is blind. So a file
# that calls TBB is left uninstrumented too, and marks each hand-over (hand_over.hpp).
function(kinegraph_calls_tbb source)
  if(KINEGRAPH_SANITIZE MATCHES thread)
    set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
      COMPILE_OPTIONS -fno-sanitize=thread COMPILE_DEFINITIONS KINEGRAPH_MARK_HAND_OVERS)
  endif()
endfunction()

kinegraph_calls_tbb(branch_threads.cpp)
add_library(kinegraph_execute STATIC
  branch_threads.cpp
  branches.cpp
  instance.cpp
  instance_state.cpp
  job.cpp
  journal.cpp
  lanes.cpp
  program.cpp
  runner.cpp
  safe_frames.cpp
  slow_work.cpp
  slow_work_state.cpp
  wiring.cpp
  workers.cpp
)
target_link_libraries(kinegraph_execute PUBLIC kinegraph_plan kinegraph_guard kinegraph_guardian
  PRIVATE TBB::tbb Threads::Threads)
