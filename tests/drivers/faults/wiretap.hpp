// A pseudo-terminal for a driver to open, which notes all that the driver sends.
#pragma once

#include <functional>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "drivers/link/cable.hpp"

namespace faults {

class Wiretap {
 public:
  /// Bytes pass on to `far_end` and back, if there is one.
  explicit Wiretap(std::string link, device::Port far_end = {});

  void unplug() { terminal_.reset(); }
  void plug_in() { terminal_.emplace(link_); }
  bool mute = false;   // nothing comes back
  bool noisy = false;  // garbage follows whatever comes back

  /// Works until the condition holds. False after 20 s.
  bool pass_until(const std::function<bool()>& condition);
  void pass_for(device::Instant length);
  void answer(const std::string& bytes) const;

  const std::string& sent() const { return sent_; }
  /// When that byte of `sent` came.
  device::Instant time_of(std::size_t offset) const { return times_.at(offset); }
  int fd() const { return terminal_->master().fd(); }

 private:
  void pass();

  std::string link_;
  std::optional<device::PseudoTerminal> terminal_;
  device::Port far_end_;
  std::string sent_;
  std::vector<device::Instant> times_;
  std::mt19937 random_{1};
};

}  // namespace faults
