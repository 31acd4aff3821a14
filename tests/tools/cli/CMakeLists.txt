kinegraph_add_suite(cli
  commands_test.cpp
  manual_test.cpp
  run_test.cpp
  shipped_graphs_test.cpp
)
target_link_libraries(cli_test PRIVATE kinegraph_read nlohmann_json::nlohmann_json)
target_compile_definitions(cli_test PRIVATE KINEGRAPH_CXX="${CMAKE_CXX_COMPILER}")
add_dependencies(cli_test kinegraph test_plugins)
