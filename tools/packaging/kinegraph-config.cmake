# find_package(kinegraph) gives:
#   kinegraph_add_plugin(NAME SOURCE...)  builds NAME.so, as the target NAME_plugin
#   kinegraph::node                       the node API, for a library that plugins share
#   kinegraph::embed                      kinegraph/graph.hpp and kinegraph/harness.hpp
#   kinegraph::kinegraph                  the command, for add_test and add_custom_command
find_library(SLEEF_LIBRARY sleef)
if(NOT SLEEF_LIBRARY)
  set(kinegraph_FOUND FALSE)
  set(kinegraph_NOT_FOUND_MESSAGE "kinegraph needs SLEEF. On Debian: apt-get install libsleef-dev")
  return()
endif()

if(NOT TARGET kinegraph::node)
  include("${CMAKE_CURRENT_LIST_DIR}/targets.cmake")
  set_property(TARGET kinegraph::node PROPERTY INTERFACE_LINK_LIBRARIES "${SLEEF_LIBRARY}")
endif()
include("${CMAKE_CURRENT_LIST_DIR}/plugin.cmake")
