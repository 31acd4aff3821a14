// Between ROS 2's messages and their Parts.
#pragma once

#include <dds/dds.h>

#include <stdexcept>

#include "drivers/ros2/parts.hpp"
#include "drivers/ros2/topic.hpp"

namespace device::ros2 {

/// Says what is wrong with a message.
struct Flaw : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Codec {
  std::string_view type;
  const dds_topic_descriptor_t* descriptor;
  /// Fills in parts that begin absent, or throws a Flaw. It fills in none if the message is about
  /// other joints. Returns the stamp in ns since 1970, or 0 if there is none.
  dds_time_t (*read)(const void* message, const Topic& topic, Parts& parts);
  dds_return_t (*write)(dds_entity_t writer, const Topic& topic, const Parts& parts,
                        dds_time_t stamp);
};

const Codec& codec_of(std::string_view type);

}  // namespace device::ros2
