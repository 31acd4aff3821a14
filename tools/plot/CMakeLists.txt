add_library(kinegraph_plot STATIC axis.cpp figure.cpp label.cpp plot.cpp trace.cpp)
target_include_directories(kinegraph_plot PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(kinegraph_plot PRIVATE fmt::fmt)
