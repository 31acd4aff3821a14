kinegraph_add_suite(edit
  graph_edit_test.cpp
  json_edit_test.cpp
  random_edits_test.cpp
  routes_test.cpp
  stored_file_test.cpp
  tuned_test.cpp
)
target_link_libraries(edit_test PRIVATE kinegraph_edit kinegraph_describe)
add_dependencies(edit_test unruly_plugin)
