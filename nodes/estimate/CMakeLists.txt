kinegraph_add_plugin(estimate
  attitude.cpp
)
