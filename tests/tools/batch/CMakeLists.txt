find_package(LibXml2 REQUIRED)

# On no search path. The second is the first after a rewrite that changes the last bits.
set(KINEGRAPH_PLUGIN_DIR ${PROJECT_BINARY_DIR}/tests/batch_plugins)
kinegraph_add_plugin(batch plugin.cpp)
kinegraph_add_plugin(rewritten plugin.cpp)
target_compile_definitions(rewritten_plugin PRIVATE REWRITTEN)

kinegraph_add_suite(batch
  grid_test.cpp
  sweep_test.cpp
  sweep_trouble_test.cpp
  test_recordings_test.cpp
  test_test.cpp
)
target_link_libraries(batch_test PRIVATE nlohmann_json::nlohmann_json LibXml2::LibXml2)
add_dependencies(batch_test kinegraph test_plugins batch_plugin rewritten_plugin)
