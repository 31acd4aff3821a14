find_package(TBB REQUIRED)

# What `sweep` and `test` share.
kinegraph_calls_tbb(in_order.cpp)
add_library(kinegraph_batch STATIC in_order.cpp scenario.cpp)
target_link_libraries(kinegraph_batch PUBLIC kinegraph_cli PRIVATE TBB::tbb)
