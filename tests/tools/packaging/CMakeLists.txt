if(KINEGRAPH_SANITIZE)
  return()
endif()

kinegraph_add_suite(packaging install_test.cpp new_test.cpp usage_test.cpp)
get_property(left_out GLOBAL PROPERTY KINEGRAPH_LEFT_OUT)
target_compile_definitions(packaging_test PRIVATE KINEGRAPH_CMAKE="${CMAKE_COMMAND}"
  KINEGRAPH_HAS_LEFT_OUT=$<BOOL:${left_out}>)
add_dependencies(packaging_test product)
