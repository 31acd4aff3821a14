kinegraph_add_suite(crane_math
  control_law_test.cpp
  curve_test.cpp
  dynamics_test.cpp
  guard_test.cpp
  projection_test.cpp
)

add_library(crane_script_plugin MODULE script_plugin.cpp)
target_link_libraries(crane_script_plugin PRIVATE kinegraph::node)
set_target_properties(crane_script_plugin PROPERTIES
  PREFIX ""
  OUTPUT_NAME crane_script
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/plugins)

kinegraph_add_suite(crane
  collision_test.cpp
  random_stick_test.cpp
  safety_test.cpp
  scenarios_test.cpp
)
target_link_libraries(crane_test PRIVATE nlohmann_json::nlohmann_json)
add_dependencies(crane_test crane_script_plugin kinegraph)
