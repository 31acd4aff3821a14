find_package(CycloneDDS QUIET GLOBAL)
kinegraph_require_libraries(CycloneDDS::ddsc)

add_library(kinegraph_dds STATIC loopback.cpp participant.cpp reach.cpp settings.cpp)
target_include_directories(kinegraph_dds PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/runtime)
target_link_libraries(kinegraph_dds PUBLIC CycloneDDS::ddsc)
