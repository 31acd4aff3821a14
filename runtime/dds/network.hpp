#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace kinegraph::dds {

/// Above this, the ports of a domain (7400 + 250 * domain and up) do not fit in 16 bits.
inline constexpr std::uint32_t last_domain = 232;

/// Where to look for other DDS programs. With no interface and no peers, that is this computer.
struct Network {
  std::string interface;           ///< a name such as eth0, or one of this computer's addresses
  std::vector<std::string> peers;  ///< host names or IPv4 addresses, each with an optional :port
  std::optional<std::uint32_t> domain{};  ///< by default the first in CYCLONEDDS_URI, or else 0

  bool operator==(const Network&) const = default;
};

/// Throws std::runtime_error if the text cannot be such a network. It asks the system nothing.
void validate(const Network& network);

}  // namespace kinegraph::dds
