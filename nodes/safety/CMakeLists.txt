kinegraph_add_plugin(safety
  status.cpp
  switch.cpp
)
