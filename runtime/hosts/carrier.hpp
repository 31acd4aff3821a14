// What moves messages between hosts. The one that ships is a module of its own, on Cyclone DDS, so
// that a plain run does not load that.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace kinegraph::hosts {

/// Small samples take both. `prompt` never makes one wait behind another that was lost, and `sure`
/// repairs losses and changes of order where the wire's delay leaves time for that.
enum class Lane : std::uint8_t { prompt, sure };

struct Network {
  std::string interface;
  std::vector<std::string> peers;
  std::optional<std::uint32_t> domain;
};

class Carrier {
 public:
  virtual ~Carrier() = default;
  /// To every other host. It may block, and may lose the message. One thread calls it for each
  /// lane.
  virtual void send(Lane lane, std::span<const std::byte> message) = 0;
};

/// Is called from any of the carrier's threads.
using Receiver = std::function<void(std::span<const std::byte>)>;

/// Throws std::runtime_error.
using OpenCarrier = std::unique_ptr<Carrier>(const Network& network, Receiver receiver);

/// Loads the module, which lies in "hosts" in the stock plugins' folder.
std::unique_ptr<Carrier> open_dds(const Network& network, Receiver receiver);

/// The name under which the module exports a pointer to its OpenCarrier.
inline constexpr const char* carrier_symbol = "kinegraph_carrier_1";

}  // namespace kinegraph::hosts
