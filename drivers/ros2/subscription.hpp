// Takes a topic's messages on Cyclone's threads, and keeps the newest good one for the tick.
#pragma once

#include <optional>

#include "drivers/link/handover.hpp"
#include "drivers/ros2/endpoint.hpp"

namespace device::ros2 {

class Subscription {
 public:
  struct Arrival {
    Parts parts;
    std::int64_t arrived = 0;  // on the monotonic clock
    std::int64_t stamped = 0;  // likewise; as `arrived` if it has no stamp
    std::uint64_t number = 0;  // among the good ones, from 1
  };

  static constexpr const char* unfit_text =
      "it cannot hear a publisher that offers less than its `reliability` or `durability`";

  /// Numbers must still be finite when multiplied by `scale`.
  Subscription(const Topic& topic, double scale);

  // For the tick. None waits or allocates.

  const Arrival* take() { return mail_.take(); }
  /// What was wrong with the first bad message; nullptr if there was none.
  const char* first_flaw() const { return bad_ > 0 ? first_flaw_.c_str() : nullptr; }
  std::uint64_t bad() const { return bad_; }
  std::uint64_t lost() const { return lost_; }
  bool has_publisher() const { return publishers_ > 0; }
  bool has_unfit_publisher() const { return unfit_; }
  /// The runtime shows only a node's first warning, which may be that nothing has come yet. After
  /// this, the first flaw and the first unfit publisher are printed from Cyclone's threads.
  void print_later_worries() { prints_ = true; }

 private:
  void drain(dds_entity_t reader);
  void accept(const void* message);
  void print(const char* worry) const;

  Topic topic_;
  double scale_;
  const Codec& codec_;
  Mailbox<Arrival> mail_;
  std::uint64_t good_ = 0;
  std::string first_flaw_;
  std::atomic<std::uint64_t> bad_ = 0;
  std::atomic<std::uint64_t> lost_ = 0;
  std::atomic<std::uint32_t> publishers_ = 0;
  std::atomic<bool> unfit_ = false;
  std::atomic<bool> prints_ = false;
  std::optional<Endpoint> reader_;  // last, so that it goes first
};

}  // namespace device::ros2
