if(KINEGRAPH_SANITIZE)
  return()
endif()

kinegraph_add_suite(embed embed_test.cpp first_abi_test.cpp harness_test.cpp)
target_link_libraries(embed_test PRIVATE kinegraph::embed)
add_dependencies(embed_test test_plugins)

# first_abi/ is frozen. Its plugin is built against its own headers, as an old binary was, and against
# today's, as an old source would be.
foreach(headers frozen current)
  set(KINEGRAPH_PLUGIN_DIR ${PROJECT_BINARY_DIR}/tests/first_abi)
  kinegraph_add_plugin(${headers} first_abi/plugin.cpp)
  target_compile_options(${headers}_plugin PRIVATE -O0)
  set_target_properties(${headers}_plugin PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  add_dependencies(embed_test ${headers}_plugin)
endforeach()
target_include_directories(frozen_plugin BEFORE PRIVATE first_abi)
