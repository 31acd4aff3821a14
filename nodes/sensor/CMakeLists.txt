kinegraph_add_plugin(sensor
  bias.cpp
  dropout.cpp
  noise.cpp
  quantiser.cpp
)
