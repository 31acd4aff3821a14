# kinegraph_add_plugin(NAME SOURCE...) builds NAME.so in KINEGRAPH_PLUGIN_DIR, or else in the
# current build folder. Its target is NAME_plugin. find_package(kinegraph) gives it to other projects.
function(kinegraph_add_plugin name)
  if(NOT KINEGRAPH_PLUGIN_DIR)
    set(KINEGRAPH_PLUGIN_DIR ${CMAKE_CURRENT_BINARY_DIR})
  endif()
  add_library(${name}_plugin MODULE ${ARGN})
  target_link_libraries(${name}_plugin PRIVATE kinegraph::node)
  target_compile_definitions(${name}_plugin PRIVATE KINEGRAPH_PLUGIN_VERSION="${PROJECT_VERSION}")
  # The empty expression keeps a multi-config generator from adding a folder, since graphs name the file.
  set_target_properties(${name}_plugin PROPERTIES
    PREFIX ""
    OUTPUT_NAME ${name}
    LIBRARY_OUTPUT_DIRECTORY ${KINEGRAPH_PLUGIN_DIR}$<0:>
    CXX_VISIBILITY_PRESET hidden)
  set_property(GLOBAL APPEND PROPERTY KINEGRAPH_PLUGINS ${name}_plugin)
endfunction()
