// Writes MCAP files as other programs would.
#pragma once

#include <doctest/doctest.h>

#include <cstdio>
#include <memory>
#include <string>

#include "runtime/mcap/writer.hpp"

namespace kgtest {

inline constexpr std::uint64_t ms = 1'000'000;
inline constexpr std::uint64_t epoch = 1'700'000'000'123'456'789;  // ns; more than a double holds

class Bag {
 public:
  Bag() { REQUIRE_FALSE(writer_.begin({"", "test"})); }

  std::uint16_t channel(const std::string& topic, const std::string& encoding = "json") {
    REQUIRE_FALSE(writer_.write(kinegraph::mcap::Channel{++last_id_, 0, topic, encoding, {}}));
    return last_id_;
  }
  std::uint16_t ros_channel(const std::string& topic, const std::string& schema) {
    ++last_id_;
    REQUIRE_FALSE(writer_.write(kinegraph::mcap::Schema{last_id_, "pkg/msg/T", "ros2msg", schema}));
    REQUIRE_FALSE(writer_.write(kinegraph::mcap::Channel{last_id_, last_id_, topic, "cdr", {}}));
    return last_id_;
  }

  /// Logged `after` the epoch.
  void add(std::uint16_t channel, std::uint64_t after, std::string_view payload,
           std::uint64_t publish_time = 0) {
    writer_.add_message(
        {channel, 0, epoch + after, publish_time, kinegraph::mcap::bytes_of(payload)});
  }

  /// Returns where the next chunk will start.
  std::size_t close_chunk() {
    REQUIRE_FALSE(writer_.close_chunk());
    return writer_.file_size();
  }

  std::string finish() {
    REQUIRE_FALSE(writer_.finish().error);
    std::string bytes(writer_.file_size(), '\0');
    REQUIRE(std::fseek(file_.get(), 0, SEEK_SET) == 0);
    REQUIRE(std::fread(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size());
    return bytes;
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{std::tmpfile(), &std::fclose};
  kinegraph::mcap::Writer writer_{fileno(file_.get())};
  std::uint16_t last_id_ = 0;
};

/// Topic "/t" has {"x": k} at k * 100 ms, for k from 0 to 2, each in a chunk of its own.
struct ThreeChunks {
  ThreeChunks() {
    Bag bag;
    const std::uint16_t channel = bag.channel("/t");
    bag.add(channel, 0, R"({"x": 0})");
    second = bag.close_chunk();
    bag.add(channel, 100 * ms, R"({"x": 1})");
    third = bag.close_chunk();
    bag.add(channel, 200 * ms, R"({"x": 2})");
    bytes = bag.finish();
  }

  /// With a wrong CRC in the second chunk.
  std::string damaged() const {
    std::string copy = bytes;
    copy[second + 33] ^= 1;
    return copy;
  }

  std::string bytes;
  std::size_t second = 0;  // where that chunk starts
  std::size_t third = 0;
};

}  // namespace kgtest
