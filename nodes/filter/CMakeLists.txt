kinegraph_add_plugin(filter
  slew_limit.cpp
)
