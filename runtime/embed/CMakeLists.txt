# libkinegraph.so: the runtime, behind kinegraph/graph.hpp and kinegraph/harness.hpp.
add_library(kinegraph_embed SHARED embedding.cpp graph.cpp harness.cpp terminals.cpp)
add_library(kinegraph::embed ALIAS kinegraph_embed)
target_link_libraries(kinegraph_embed PRIVATE kinegraph_runtime ${CMAKE_DL_LIBS})
target_include_directories(kinegraph_embed INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/runtime/include>)
target_compile_features(kinegraph_embed INTERFACE cxx_std_20)
target_link_options(kinegraph_embed PRIVATE LINKER:--no-undefined
  "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
set_target_properties(kinegraph_embed PROPERTIES
  OUTPUT_NAME kinegraph
  EXPORT_NAME embed
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
if(KINEGRAPH_SANITIZE)
  set_target_properties(kinegraph_embed PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
