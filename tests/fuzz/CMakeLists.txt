# The targets are built and replayed by the ordinary tests, so that they cannot rot.
add_library(fuzz_targets OBJECT
  csv.cpp
  devices.cpp
  graph.cpp
  graph_seeds.cpp
  json_mutation.cpp
  live.cpp
  mcap.cpp
  messages.cpp
  pcd.cpp
  recording.cpp
  target.cpp
  text.cpp
  ${PROJECT_SOURCE_DIR}/tools/cli/sweep/grid.cpp
)
target_link_libraries(fuzz_targets PUBLIC files_commands kinegraph_csv kinegraph_edit
  kinegraph_foreign kinegraph_live kinegraph_messages kinegraph_replay test_mcap)
if(TARGET serial_codec)
  target_sources(fuzz_targets PRIVATE serial.cpp)
  target_link_libraries(fuzz_targets PUBLIC serial_codec)
endif()
if(TARGET kinegraph_camera)
  target_sources(fuzz_targets PRIVATE calibration.cpp)
  target_link_libraries(fuzz_targets PUBLIC kinegraph_camera PRIVATE lib::opencv_calib3d)
endif()

# Nodes that open no file and no device, whatever their parameters.
set(plugins control filter math operator safety sensor source task)
list(JOIN plugins "," plugin_names)
list(TRANSFORM plugins APPEND _plugin)
add_dependencies(fuzz_targets ${plugins})
target_compile_definitions(fuzz_targets PRIVATE KINEGRAPH_FUZZ_PLUGINS="${plugin_names}")

if(KINEGRAPH_SANITIZE MATCHES fuzzer)
  target_compile_options(fuzz_targets PRIVATE -O1)  # Some parsers are all in headers.
  # Not test_support, which would build every plugin.
  add_executable(kinegraph_fuzz libfuzzer.cpp ../support/files.cpp)
  target_compile_definitions(kinegraph_fuzz PRIVATE FMT_HEADER_ONLY
    KINEGRAPH_SOURCE_DIR="${PROJECT_SOURCE_DIR}" KINEGRAPH_BINARY_DIR="${PROJECT_BINARY_DIR}")
  target_link_libraries(kinegraph_fuzz PRIVATE fuzz_targets files_commands)
  target_link_options(kinegraph_fuzz PRIVATE -fsanitize=fuzzer)
else()
  target_sources(fuzz_targets PRIVATE libfuzzer.cpp)
  kinegraph_add_suite(fuzz replay_test.cpp)
  target_link_libraries(fuzz_test PRIVATE fuzz_targets files_commands)
endif()
