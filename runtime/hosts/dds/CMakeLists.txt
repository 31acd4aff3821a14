find_package(CycloneDDS QUIET) # for its function
find_program(IDLC idlc)
if(NOT IDLC)
  message(NOTICE "--host is left out of the build: idlc was not found")
  return()
endif()
kinegraph_require_libraries(kinegraph_dds)

idlc_generate(TARGET kinegraph_hosts_idl FILES message.idl)
target_include_directories(kinegraph_hosts_idl SYSTEM INTERFACE ${CMAKE_CURRENT_BINARY_DIR})

add_library(kinegraph_hosts_dds MODULE dds_carrier.cpp)
target_include_directories(kinegraph_hosts_dds PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(kinegraph_hosts_dds PRIVATE kinegraph_dds kinegraph_hosts_idl)
set_target_properties(kinegraph_hosts_dds PROPERTIES
  PREFIX ""
  OUTPUT_NAME dds
  LIBRARY_OUTPUT_DIRECTORY ${KINEGRAPH_PLUGIN_DIR}/hosts)
add_dependencies(kinegraph_hosts kinegraph_hosts_dds)
