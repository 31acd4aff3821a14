if(KINEGRAPH_SANITIZE)
  return()
endif()
kinegraph_require_libraries(lib::eigen lib::kdl lib::nanoflann lib::opencv_calib3d lib::opencv_video
  lib::serialport)
find_package(TBB REQUIRED)

# Built with the tests, but not one of them: tools/bench.sh runs it.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(bare_dds|parse_json|watched_tick)\\.cpp$")
add_executable(kinegraph_bench ${sources} ../support/files.cpp ../support/process.cpp)
target_link_libraries(kinegraph_bench PRIVATE fmt::fmt nlohmann_json::nlohmann_json TBB::tbb
  kinegraph::node lib::eigen lib::kdl lib::nanoflann lib::opencv_calib3d lib::opencv_imgproc
  lib::opencv_video)
target_link_libraries(kinegraph_bench PRIVATE kinegraph_vision)
target_link_libraries(kinegraph_bench PRIVATE snake_core fault_table)
target_compile_definitions(kinegraph_bench PRIVATE
  KINEGRAPH_SOURCE_DIR="${PROJECT_SOURCE_DIR}" KINEGRAPH_BINARY_DIR="${PROJECT_BINARY_DIR}")

add_executable(parse_json parse_json.cpp)
target_link_libraries(parse_json PRIVATE nlohmann_json::nlohmann_json)

add_executable(watched_tick watched_tick.cpp)
target_link_libraries(watched_tick PRIVATE kinegraph_live)
target_compile_definitions(watched_tick PRIVATE KINEGRAPH_PLUGIN_DIR="${KINEGRAPH_PLUGIN_DIR}")
add_dependencies(kinegraph_bench parse_json watched_tick)

set_target_properties(kinegraph_bench parse_json watched_tick PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

if(TARGET kinegraph_hosts_dds)
  add_executable(bare_dds bare_dds.cpp)
  target_link_libraries(bare_dds PRIVATE kinegraph_dds kinegraph_hosts_message Threads::Threads)
  set_target_properties(bare_dds PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_dependencies(kinegraph_bench bare_dds)
endif()
