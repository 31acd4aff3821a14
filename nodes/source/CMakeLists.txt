kinegraph_add_plugin(source
  constant.cpp
  noise.cpp
  ramp.cpp
  sine.cpp
  step.cpp
)
