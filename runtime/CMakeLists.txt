find_library(SLEEF_LIBRARY sleef REQUIRED)

# What a plugin needs: the headers, and arithmetic that gives the same bits everywhere.
add_library(kinegraph_node INTERFACE)
add_library(kinegraph::node ALIAS kinegraph_node)
target_include_directories(kinegraph_node INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(kinegraph_node INTERFACE cxx_std_20)
target_compile_options(kinegraph_node INTERFACE -ffp-contract=off)
target_link_libraries(kinegraph_node INTERFACE $<BUILD_INTERFACE:${SLEEF_LIBRARY}>)
set_target_properties(kinegraph_node PROPERTIES EXPORT_NAME node)

include(cmake/libraries.cmake)
include(cmake/plugin.cmake)
kinegraph_add_folders()
