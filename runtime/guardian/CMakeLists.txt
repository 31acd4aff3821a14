add_executable(guardian main.cpp)
set_target_properties(guardian PROPERTIES OUTPUT_NAME kg-guardian)
target_include_directories(guardian PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(guardian PRIVATE kinegraph::node)

add_library(kinegraph_guardian STATIC guardian.cpp)
target_link_libraries(kinegraph_guardian PUBLIC kinegraph_read PRIVATE kinegraph_spawn)
add_dependencies(kinegraph_guardian guardian)
