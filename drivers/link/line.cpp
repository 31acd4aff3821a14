#include "drivers/link/line.hpp"

#include <poll.h>

#include <cstdio>

namespace device {

Line::Line(std::size_t reading_bytes)
    : deliveries_(512, {0, 0, std::vector<std::uint8_t>(reading_bytes)}) {}

void Line::write(Bytes bytes) {
  const Instant deadline = now() + 30 * millisecond + time_on_wire(bytes.size());
  for (bytes = bytes.subspan(port_.write(bytes)); !bytes.empty();
       bytes = bytes.subspan(port_.write(bytes))) {
    if (!port_.wait(POLLOUT, deadline) || now() > deadline + 100 * millisecond) {
      give_up_writing();
    }
  }
}

/// Old commands must not come out later, nor take the safe one's room.
void Line::give_up_writing() const {
  port_.drop_unsent();
  throw Failure("it takes no more bytes");
}

bool Line::command(Bytes bytes) {
  if (now() > expiry_) {
    ++skipped_cycles_;
    return false;
  }
  write(bytes);
  commanded_.assign(bytes);
  return true;
}

std::size_t Line::read_some(std::span<std::uint8_t> into, Instant deadline) {
  std::size_t count = 0;
  do {
    if (abort_ != nullptr && *abort_) {
      throw Failure("the run has ended");
    }
    if (port_.wait(POLLIN, std::min(deadline, now() + 20 * millisecond))) {
      count = port_.read(into);
    }
  } while (count == 0 && now() < deadline);
  return count;
}

Bytes Line::read(Instant deadline) { return Bytes(buffer_).first(read_some(buffer_, deadline)); }

bool Line::read_exactly(std::span<std::uint8_t> into, Instant deadline) {
  while (!into.empty()) {
    const std::size_t count = read_some(into, deadline);
    if (count == 0) {
      return false;
    }
    into = into.subspan(count);
  }
  return true;
}

void Line::discard_input(Instant pause) {
  const Instant until = now() + pause;
  // The second test ends it on a line that never falls silent.
  while (!read(until).empty() && now() < until + millisecond) {
  }
}

Instant Line::time_on_wire(std::size_t bytes) const {
  return port_.byte_time() * static_cast<Instant>(bytes);
}

void Line::deliver_bytes(Bytes reading, std::optional<Instant> measured) {
  Delivery* const delivery = deliveries_.vacant();
  if (delivery == nullptr) {
    lost_samples(listening_ ? 1 : 0);
    return;
  }
  if (reading.size() != delivery->reading.size()) {
    throw std::logic_error("its protocol delivered a reading of another type than it declares");
  }
  delivery->arrived = now();
  delivery->measured = measured.value_or(delivery->arrived);
  std::copy(reading.begin(), reading.end(), delivery->reading.begin());
  deliveries_.push();
}

void Line::good_frame() {
  ++frames_;
  heard_ = now();
}

void Line::report(bool trips, std::string_view text) {
  // A flood of warnings must leave room for a trip.
  if (!trips && reports_.size() >= 4) {
    return;
  }
  if (Report* const entry = reports_.vacant()) {
    entry->trips = trips;
    std::snprintf(entry->text.data(), entry->text.size(), "%.150s: %.*s", name_.c_str(),
                  static_cast<int>(text.size()), text.data());
    reports_.push();
  }
}

}  // namespace device
