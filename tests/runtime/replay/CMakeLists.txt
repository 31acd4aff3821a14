# kinegraph_add_plugin puts each where this variable says.
set(KINEGRAPH_PLUGIN_DIR ${PROJECT_BINARY_DIR}/tests/plugins)
kinegraph_add_plugin(unruly unruly_plugin.cpp)

# One plugin as its author changes it over time.
foreach(edition IN ITEMS first new_state larger_state rounder)
  set(KINEGRAPH_PLUGIN_DIR ${PROJECT_BINARY_DIR}/tests/editions/${edition})
  kinegraph_add_plugin(${edition}_edition edition_plugin.cpp)
  target_compile_definitions(${edition}_edition_plugin PRIVATE EDITION=${edition})
  list(APPEND editions ${edition}_edition_plugin)
endforeach()

kinegraph_add_suite(replay
  export_test.cpp
  loss_test.cpp
  random_runs_test.cpp
  record_test.cpp
  replay_test.cpp
  stranger_test.cpp
  tuning_test.cpp
  what_if_test.cpp
)
target_link_libraries(replay_test PRIVATE kinegraph_replay nlohmann_json::nlohmann_json)
add_dependencies(replay_test kinegraph test_plugins unruly_plugin ${editions})
