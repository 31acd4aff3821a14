# What the commands share.
add_library(kinegraph_cli STATIC
  flag_values.cpp
  output_files.cpp
  report_json.cpp
  result_files.cpp
  stop_signals.cpp
  summary.cpp
  terminal.cpp
)
target_link_libraries(kinegraph_cli PUBLIC kinegraph_runtime kinegraph_plot
  nlohmann_json::nlohmann_json)
