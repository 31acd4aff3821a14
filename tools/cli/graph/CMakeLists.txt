kinegraph_add_commands(graph
  check_command.cpp
  dot.cpp
  node_markdown.cpp
  node_sheet.cpp
  nodes_command.cpp
  schema_command.cpp
)
target_link_libraries(graph_commands PUBLIC kinegraph_scene)
