kinegraph_add_plugin(filter
  butterworth.cpp
  derivative.cpp
  integrator.cpp
  low_pass.cpp
  notch.cpp
  slew_limit.cpp
)
