// What hosts say to each other. Numbers are little-endian, and nothing is aligned.
//
//   hello:    Head, Hello, a 32-bit print of each node
//   report:   Head, Status, an Echo for each other host, the Stops, the cause of a trip, entries
//   samples:  Head, entries
//
// An entry is an Entry, and then the value unless it is a claim.
#pragma once

#include <array>
#include <bit>
#include <cstring>
#include <span>

#include "runtime/read/fields.hpp"

namespace kinegraph::hosts {

static_assert(std::endian::native == std::endian::little);

/// Raise it with any change to this file, but to Head and Hello, which must stay as they are.
inline constexpr std::uint32_t protocol = 2;

struct Head {
  enum Kind : std::uint16_t { hello, report, samples };

  std::uint32_t version = protocol;
  Kind kind = hello;
  std::uint16_t host = 0;
  std::uint64_t process = 0;  // random: it tells a host that was started again from the old one
  std::uint64_t graph = 0;    // of the graph and the seed
};

struct Hello {
  std::uint64_t seed = 0;
  std::uint64_t answers = 0;  // 1: from a host that is running, to a stranger
  std::array<char, 64> host{};
  std::array<char, 64> file{};
};

enum class Stage : std::uint8_t { meeting, ready, running, ending, ended, failed };

/// Why a run ends.
enum class Reason : std::uint8_t { length, until, sources, stopped };

/// As Arming::State.
enum class Armed : std::uint8_t { disarmed, armed, tripped };

struct Status {
  Time sent = 0;    // these two on its monotonic clock
  Time origin = 0;  // of logical time
  Time joined = 0;
  Time complete = -1;  // it has sent every sample up to this instant
  Time end = 0;        // of the run, at the latest
  Time last = -1;      // when it is ending: the last instant, as far as it knows
  Time armed_since = 0;
  Stage stage = Stage::meeting;
  Reason reason = Reason::length;
  Armed armed = Armed::disarmed;  // before it runs: whether it was given --arm
  std::uint8_t finished = 0;      // its file sources are used up
  std::uint32_t cause_bytes = 0;
};

/// The last report that it had from a host.
struct Echo {
  std::uint64_t process = 0;
  Time sent = 0;
  Time held = 0;  // from its coming until this report
};

/// A claim has no value. It names the newest sample, so that the loss of that one shows too.
struct Entry {
  std::uint32_t crossing = 0;
  std::uint32_t is_claim = 0;
  std::uint64_t number = 0;  // from 1
  Time published = 0;
  Time measured = 0;
};

inline constexpr std::size_t most_cause_bytes = 300;

/// Small enough that a few can be added up.
inline bool is_sane(Time time) {
  constexpr Time most = Time{1} << 60U;
  return time >= -most && time <= most;
}

inline bool is_sane(const Status& status) {
  return is_sane(status.sent) && is_sane(status.origin) && is_sane(status.joined) &&
         is_sane(status.complete) && is_sane(status.end) && is_sane(status.last) &&
         is_sane(status.armed_since) && status.stage <= Stage::failed &&
         status.reason <= Reason::stopped && status.armed <= Armed::tripped &&
         status.cause_bytes <= most_cause_bytes;
}

class MessageReader {
 public:
  explicit MessageReader(std::span<const std::byte> message) : rest_(message) {}

  bool good = true;  // nothing has been asked for that was not there

  bool has_more() const { return good && !rest_.empty(); }
  std::span<const std::byte> bytes(std::size_t count) {
    good = good && count <= rest_.size();
    const std::span<const std::byte> taken = rest_.first(good ? count : 0);
    rest_ = rest_.subspan(taken.size());
    return taken;
  }
  template <class T>
  T take() {
    T value{};
    if (const std::span<const std::byte> taken = bytes(sizeof value); good) {
      std::memcpy(&value, taken.data(), sizeof value);
    }
    return value;
  }

 private:
  std::span<const std::byte> rest_;
};

/// Returns the end of what it wrote.
template <class T>
std::byte* put(std::byte* at, const T& value) {
  static_assert(std::has_unique_object_representations_v<T>);
  std::memcpy(at, &value, sizeof value);
  return at + sizeof value;
}

}  // namespace kinegraph::hosts
