# kinegraph_add_plugin(NAME SOURCE...) builds NAME.so in KINEGRAPH_PLUGIN_DIR. Its target is
# NAME_plugin.
function(kinegraph_add_plugin name)
  add_library(${name}_plugin MODULE ${ARGN})
  target_link_libraries(${name}_plugin PRIVATE kinegraph::node)
  target_compile_definitions(${name}_plugin PRIVATE KINEGRAPH_PLUGIN_VERSION="${PROJECT_VERSION}")
  set_target_properties(${name}_plugin PROPERTIES
    PREFIX ""
    OUTPUT_NAME ${name}
    LIBRARY_OUTPUT_DIRECTORY ${KINEGRAPH_PLUGIN_DIR}
    CXX_VISIBILITY_PRESET hidden)
  set_property(GLOBAL APPEND PROPERTY KINEGRAPH_PLUGINS ${name}_plugin)
endfunction()
