find_package(LibXml2 REQUIRED)

kinegraph_add_suite(plot axis_test.cpp plot_test.cpp trace_test.cpp)
target_link_libraries(plot_test PRIVATE kinegraph_plot LibXml2::LibXml2)
