kinegraph_require_libraries(kinegraph_dds)

# A second copy of the library, as each plugin has its own.
add_library(dds_copy SHARED copy.cpp)
target_link_libraries(dds_copy PRIVATE kinegraph_dds)

kinegraph_add_suite(dds participant_test.cpp)
target_link_libraries(dds_test PRIVATE kinegraph_dds dds_copy)
