#include "tests/endurance/census.hpp"

#include <zstd.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <stdexcept>
#include <string_view>

namespace kgtest {
namespace {

struct Fields {
  std::string_view rest;

  std::string_view bytes(std::size_t count) {
    if (count > rest.size()) {
      throw std::runtime_error("a field runs past its record");
    }
    const std::string_view taken = rest.substr(0, count);
    rest.remove_prefix(count);
    return taken;
  }
  template <class T>
  T number() {
    T value{};
    std::memcpy(&value, bytes(sizeof value).data(), sizeof value);
    return value;
  }
  std::string_view text() { return bytes(number<std::uint32_t>()); }
};

class Counter {
 public:
  Counter(const std::map<std::string, Schedule>& schedules, const std::vector<Stretch>& gaps)
      : schedules_(schedules), gaps_(gaps) {}

  void take_record(std::uint8_t opcode, Fields fields, std::int64_t offset) {
    constexpr std::uint8_t channel = 4;
    constexpr std::uint8_t chunk = 6;
    constexpr std::uint8_t chunk_index = 8;
    if (opcode == channel) {
      Track& track = tracks_[fields.number<std::uint16_t>()];
      fields.bytes(2);
      track.topic = fields.text();
      if (const auto found = schedules_.find(track.topic); found != schedules_.end()) {
        track.schedule = found->second;
      }
    } else if (opcode == chunk) {
      chunk_offsets_.push_back(offset);
      take_chunk(fields);
    } else if (opcode == chunk_index) {
      fields.bytes(16);
      if (fields.number<std::int64_t>() == chunk_offsets_.at(census_.indexed_chunks)) {
        ++census_.indexed_chunks;
      }
    }
  }

  Census finish(std::int64_t end) {
    for (auto& [id, track] : tracks_) {
      if (track.schedule.per > 0) {
        miss_until(track, end);
      }
      census_.topics[track.topic] = track.count;
    }
    census_.chunks = std::ssize(chunk_offsets_);
    return census_;
  }

 private:
  struct Track {
    std::string topic;
    Schedule schedule;
    std::int64_t next = 0;
    TopicCount count;

    std::int64_t due() const {
      return schedule.delay + next / schedule.steps * schedule.per +
             next % schedule.steps * schedule.per / schedule.steps;
    }
  };

  void take_chunk(Fields chunk) {
    chunk.bytes(16);
    plain_.resize(chunk.number<std::uint64_t>());
    chunk.bytes(4);
    chunk.text();
    const std::string_view packed = chunk.bytes(chunk.number<std::uint64_t>());
    if (ZSTD_decompress(plain_.data(), plain_.size(), packed.data(), packed.size()) !=
        plain_.size()) {
      throw std::runtime_error("a chunk does not decompress");
    }
    for (Fields records{plain_}; !records.rest.empty();) {
      constexpr std::uint8_t message = 5;
      const auto opcode = records.number<std::uint8_t>();
      const Fields fields{records.bytes(records.number<std::uint64_t>())};
      if (opcode == message) {
        take_message(fields);
      }
    }
  }

  void take_message(Fields message) {
    Track& track = tracks_.at(message.number<std::uint16_t>());
    message.bytes(4);
    const auto time = message.number<std::int64_t>();
    message.bytes(8 + 4);  // and the header of CDR
    if (track.schedule.per > 0) {
      miss_until(track, time);
      if (track.due() == time && !in_gap(time)) {
        ++track.next;
      } else {
        ++track.count.misplaced;
      }
    } else if (track.topic == "/kinegraph/events" && cdr_text(message) == "tune") {
      cdr_text(message);
      census_.tunings.emplace_back(cdr_text(message));
    }
    ++census_.messages;
    track.count.first = track.count.samples++ == 0 ? time : track.count.first;
    track.count.last = time;
  }

  static std::string_view cdr_text(Fields& fields) {
    const std::string_view with_zero = fields.text();
    fields.bytes((4 - with_zero.size() % 4) % 4);
    return with_zero.substr(0, with_zero.size() - 1);
  }

  void miss_until(Track& track, std::int64_t time) const {
    for (; track.due() < time; ++track.next) {
      if (track.count.samples > 0) {
        ++(in_gap(track.due()) ? track.count.lost_in_gaps : track.count.lost_elsewhere);
      }
    }
  }

  bool in_gap(std::int64_t time) const {
    return std::any_of(gaps_.begin(), gaps_.end(),
                       [&](const Stretch& gap) { return gap.from <= time && time < gap.to; });
  }

  const std::map<std::string, Schedule>& schedules_;
  const std::vector<Stretch>& gaps_;
  std::map<std::uint16_t, Track> tracks_;
  std::vector<std::int64_t> chunk_offsets_;
  std::string plain_;
  Census census_;
};

}  // namespace

Census take_census(const std::string& path, const std::map<std::string, Schedule>& schedules,
                   const std::vector<Stretch>& gaps, std::int64_t end) {
  std::ifstream file(path, std::ios::binary);
  file.exceptions(std::ios::failbit);
  std::string buffer;
  const auto read = [&](std::uint64_t count) {
    buffer.resize(count);
    file.read(buffer.data(), std::ssize(buffer));
    return Fields{buffer};
  };
  Counter counter(schedules, gaps);
  read(8);  // the magic
  constexpr std::uint8_t footer = 2;
  for (std::uint8_t opcode = 0; opcode != footer;) {
    const std::int64_t offset = file.tellg();
    Fields head = read(9);
    opcode = head.number<std::uint8_t>();
    counter.take_record(opcode, read(head.number<std::uint64_t>()), offset);
  }
  return counter.finish(end);
}

}  // namespace kgtest
