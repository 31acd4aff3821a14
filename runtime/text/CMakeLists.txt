add_library(kinegraph_text STATIC decode.cpp)
target_include_directories(kinegraph_text PUBLIC ${PROJECT_SOURCE_DIR})
