add_library(kinegraph_guard STATIC guard.cpp)
target_link_libraries(kinegraph_guard PUBLIC kinegraph_check)
