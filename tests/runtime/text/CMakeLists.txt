kinegraph_add_suite(text decode_test.cpp)
target_link_libraries(text_test PRIVATE kinegraph_text)
