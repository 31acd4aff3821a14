// All that a node's parameters say about its topic.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/dds/network.hpp"

namespace device::ros2 {

struct Topic {
  std::string name;  // from the root, as "/cmd_vel"
  std::string type;  // as "geometry_msgs/msg/Twist"
  kinegraph::dds::Network network;
  bool reliable = true;
  bool transient_local = false;
  int depth = 10;
  std::string frame_id;  // empty: a subscriber takes any
  std::string child_frame_id;
  std::vector<std::string> joints;
  std::vector<std::size_t> lengths;  // of the message's Parts
};

/// Why ROS 2 would refuse this name from the root, or nullptr.
const char* flaw_of_name(std::string_view name);

/// Whether the name's last part has "cmd", "command" or "commands" between its underscores.
bool looks_like_commands(std::string_view name);

/// As the arguments of a program, and back.
std::vector<std::string> to_words(const Topic& topic);
Topic from_words(const std::vector<std::string>& words);

}  // namespace device::ros2
