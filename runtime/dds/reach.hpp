#pragma once

#include "runtime/dds/network.hpp"
#include "runtime/dds/settings.hpp"

namespace kinegraph::dds {

struct Reach {
  std::string xml;  ///< the whole configuration, for dds_create_domain
  bool loopback;
  bool secure;  ///< whether it has settings for DDS Security
};

/// Joins a valid `network`, whose domain is set, with the user's own settings. Its interface
/// replaces theirs, and its peers add to theirs. Throws std::runtime_error for an interface or peer
/// that does not exist.
Reach decide_reach(const Network& network, std::vector<Element> settings);

}  // namespace kinegraph::dds
