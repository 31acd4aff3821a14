find_package(Boost REQUIRED)

add_library(device_link STATIC
  cable.cpp
  line.cpp
  port.cpp
  serial.cpp
  worker.cpp
)
target_link_libraries(device_link PUBLIC kinegraph::node Boost::headers
  PRIVATE lib::serialport Threads::Threads)
