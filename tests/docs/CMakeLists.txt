# The examples test the manual, not the code, so the sanitizers have nothing to add.
if(KINEGRAPH_SANITIZE)
  return()
endif()
kinegraph_add_suite(docs docs_test.cpp examples.cpp links.cpp page.cpp)
target_compile_definitions(docs_test PRIVATE KINEGRAPH_CXX="${CMAKE_CXX_COMPILER}")
add_dependencies(docs_test kinegraph)
