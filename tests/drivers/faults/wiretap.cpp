#include "tests/drivers/faults/wiretap.hpp"

#include <poll.h>

#include <sstream>

namespace faults {

Wiretap::Wiretap(std::string link, device::Port far_end)
    : link_(std::move(link)), far_end_(std::move(far_end)) {
  plug_in();
}

bool Wiretap::pass_until(const std::function<bool()>& condition) {
  const device::Instant deadline = device::now() + 20'000 * device::millisecond;
  while (!condition()) {
    if (device::now() > deadline) {
      return false;
    }
    pass();
  }
  return true;
}

void Wiretap::pass_for(device::Instant length) {
  const device::Instant end = device::now() + length;
  pass();
  pass_until([&] { return device::now() > end; });
}

void Wiretap::answer(const std::string& bytes) const {
  terminal_->master().write({reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()});
}

void Wiretap::pass() {
  far_end_.wait(POLLIN, device::now() + 2 * device::millisecond, terminal_ ? fd() : -1);
  std::array<std::uint8_t, 4096> buffer{};
  const device::Bytes out(buffer.data(), terminal_ ? terminal_->master().read(buffer) : 0);
  sent_.append(out.begin(), out.end());
  times_.resize(sent_.size(), device::now());
  if (far_end_.fd() < 0) {
    return;
  }
  far_end_.write(out);
  std::string back(buffer.begin(), buffer.begin() + far_end_.read(buffer));
  if (terminal_ && !mute && !back.empty()) {
    for (int i = 0; i < 7 && noisy; ++i) {
      back += static_cast<char>(random_());
    }
    answer(back);
  }
}

}  // namespace faults
