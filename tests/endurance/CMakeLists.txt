# No part of `all`, and no ctest: `tools/test.sh endurance` builds and runs it.
add_executable(endurance_test EXCLUDE_FROM_ALL
  census.cpp endurance_test.cpp footprint.cpp load.cpp ../tools/inspector/viewer.cpp)
target_link_libraries(endurance_test PRIVATE test_support kinegraph_http ${ZSTD_LIBRARY})
set_target_properties(endurance_test PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
add_dependencies(endurance_test kinegraph)
