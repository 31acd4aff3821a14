find_package(CycloneDDS QUIET) # for its function
find_program(IDLC idlc)
if(NOT IDLC)
  message(NOTICE "--host is left out of the build: idlc was not found")
  return()
endif()
kinegraph_require_libraries(kinegraph_dds)

idlc_generate(TARGET kinegraph_hosts_idl FILES message.idl)
add_library(kinegraph_hosts_message STATIC)
target_link_libraries(kinegraph_hosts_message PRIVATE kinegraph_hosts_idl)
target_include_directories(kinegraph_hosts_message SYSTEM INTERFACE ${CMAKE_CURRENT_BINARY_DIR})
# idlc writes this code, so it is not linted.
set_target_properties(kinegraph_hosts_message PROPERTIES EXPORT_COMPILE_COMMANDS OFF UNITY_BUILD OFF)

add_library(kinegraph_hosts_dds MODULE dds_carrier.cpp)
target_include_directories(kinegraph_hosts_dds PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(kinegraph_hosts_dds PRIVATE kinegraph_dds kinegraph_hosts_message)
set_target_properties(kinegraph_hosts_dds PROPERTIES
  PREFIX ""
  OUTPUT_NAME dds
  LIBRARY_OUTPUT_DIRECTORY ${KINEGRAPH_PLUGIN_DIR}/hosts)
add_dependencies(kinegraph_hosts kinegraph_hosts_dds)
