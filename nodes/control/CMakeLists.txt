kinegraph_add_plugin(control
  pid.cpp
  state_feedback.cpp
  state_space.cpp
)
