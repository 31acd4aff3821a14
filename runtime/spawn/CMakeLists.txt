add_library(kinegraph_spawn STATIC spawn.cpp)
target_include_directories(kinegraph_spawn PUBLIC ${PROJECT_SOURCE_DIR})
