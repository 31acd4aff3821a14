// The parameters that every ROS 2 node has.
#pragma once

#include <kinegraph/node.hpp>

#include "drivers/ros2/topic.hpp"

namespace device::ros2 {

inline constexpr std::size_t longest = 4096;  // of an array

/// Refuses text that cannot be a DDS string or a program's argument.
template <class Member>
void expect_text(kg::Setup setup, const Member& member, const std::string& text) {
  if (text.size() > 255 || text.find('\0') != std::string::npos) {
    setup.fail(member, "a name has at most 255 bytes, and none of them is zero");
  }
}

struct TopicParams {
  enum class Reliability { reliable, best_effort };
  enum class Durability { transitory, transient_local };

  kg::Param<std::string> name{"topic", R"(such as "/imu/data")"};
  kg::Param<std::optional<Reliability>> reliability{
      "reliability",
      "by default reliable; but a volatile subscriber is best_effort, so that it hears both kinds",
      kg::choices("reliable", "best_effort")};
  kg::Param<Durability> durability{
      "durability", "with transient_local at both ends, a late subscriber gets the last messages",
      kg::choices("volatile", "transient_local"), kg::defaults_to("volatile")};
  kg::Param<int> depth{"depth", "how many messages DDS keeps", kg::between(1, 1000),
                       kg::defaults_to(10)};
  kg::Param<std::optional<int>> domain{"domain", "by default ROS_DOMAIN_ID, or else 0",
                                       kg::between(0, kinegraph::dds::last_domain)};
  kg::Param<std::optional<std::string>> interface {
    "interface", "a network interface, such as eth0; with neither it nor peers, loopback"
  };
  kg::Param<std::vector<std::string>> peers{"peers", "computers to reach without multicast",
                                            kg::defaults_to_json("[]")};

  Topic read(kg::Setup setup, bool subscribes) const {
    Topic topic;
    topic.name = name->starts_with('/') ? *name : "/" + *name;
    if (const char* const flaw = flaw_of_name(topic.name)) {
      setup.fail(name, std::string("that is no ROS 2 topic: ") + flaw);
    }
    topic.transient_local = *durability == Durability::transient_local;
    topic.reliable = *reliability ? **reliability == Reliability::reliable
                                  : !subscribes || topic.transient_local;
    topic.depth = *depth;
    topic.network = {interface->value_or(""), {}, *domain};
    vet(setup, interface, topic.network);
    topic.network.peers = *peers;
    vet(setup, peers, topic.network);
    return topic;
  }

  template <class Member>
  static void vet(kg::Setup setup, const Member& member, const kinegraph::dds::Network& network) {
    try {
      validate(network);
    } catch (const std::runtime_error& error) {
      setup.fail(member, error.what());
    }
  }
};

}  // namespace device::ros2
