add_test_plugin(scene_probes plugins probes.cpp)

kinegraph_add_suite(scene crane_test.cpp image_test.cpp scene_test.cpp)
target_link_libraries(scene_test PRIVATE kinegraph_scene nlohmann_json::nlohmann_json)
add_dependencies(scene_test scene_probes_plugin kinegraph)
