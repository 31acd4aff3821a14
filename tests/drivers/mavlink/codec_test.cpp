#include "drivers/mavlink/codec.hpp"

#include <doctest/doctest.h>

#include <map>
#include <random>
#include <sstream>
#include <vector>

#include "drivers/mavlink/frames.hpp"
#include "tests/support/files.hpp"
#include "tests/support/hex.hpp"
#include "tests/support/trials.hpp"

namespace device::mavlink {
namespace {

using Buffer = std::vector<std::uint8_t>;

using kgtest::hex;

Buffer copy_of(Bytes bytes) { return {bytes.begin(), bytes.end()}; }

struct Found {
  std::vector<Buffer> frames;
  std::size_t bad = 0;
};

/// In reads of 1 to `longest` bytes.
Found scan_in_pieces(Bytes stream, std::size_t longest, std::mt19937& random) {
  Found found;
  Scanner scanner;
  while (!stream.empty()) {
    const std::size_t count = std::min<std::size_t>(1 + random() % longest, stream.size());
    found.bad += scanner.feed(stream.first(count), match,
                              [&](Bytes frame) { found.frames.push_back(copy_of(frame)); });
    stream = stream.subspan(count);
  }
  return found;
}

const char* const heartbeat_hex = "FD 09 00 00 00 01 BF 00 00 00 00 00 00 00 12 08 00 04 03 AE C6";

TEST_CASE("frames equal those of the reference library") {
  CHECK(Checksum(hex("31 32 33 34 35 36 37 38")).with('9') == 0x6f91);
  Sender sender;
  CHECK(copy_of(sender.frame(Heartbeat{})) == hex(heartbeat_hex));
  Buffer offboard = hex("FD 20 00 00 01 01 BF 4C 00 00 00 00 80 3F 00 00 C0 40");
  offboard.resize(offboard.size() + 20);
  for (const std::uint8_t byte : hex("B0 00 01 01 AE F5")) {
    offboard.push_back(byte);
  }
  CHECK(copy_of(sender.frame(CommandLong{{1, 6}, set_mode, 1, 1})) == offboard);
}

TEST_CASE("a frame with an unknown incompatible flag is dropped, though its checksum fits") {
  Buffer frame = hex(heartbeat_hex);
  frame[2] = 2;
  const std::uint16_t crc = Checksum(Bytes(frame).subspan(1, 18)).with(0x32);
  frame[19] = crc & 0xffU;
  frame[20] = crc >> 8U;
  CHECK(match(frame).kind == Match::Kind::garbage);
}

TEST_CASE("every frame is found between garbage and damaged frames, and nothing else") {
  for (int seed = 0; seed < kgtest::trials(200); ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    Sender sender;
    Buffer stream;
    std::vector<Buffer> whole;
    for (int i = 0; i < 20; ++i) {
      for (auto count = random() % 12; count > 0; --count) {
        stream.push_back(random() % 4 == 0 ? start_byte : random());
      }
      std::array<std::uint8_t, sizeof(Odometry)> raw{};
      std::generate_n(raw.begin(), random() % raw.size(), std::ref(random));
      Buffer frame = copy_of(sender.frame(std::bit_cast<Odometry>(raw)));
      if (random() % 3 == 0) {
        frame[header_bytes + random() % (frame.size() - header_bytes)] ^= 1U << random() % 8;
      } else {
        whole.push_back(frame);
      }
      stream.insert(stream.end(), frame.begin(), frame.end());
    }
    stream.resize(stream.size() + 300);  // Ends the wait for what a false start promised.
    const Found found = scan_in_pieces(stream, 1 + seed, random);
    REQUIRE(found.frames == whole);
    for (const Buffer& frame : found.frames) {
      const Odometry odometry = Packet{frame}.as<Odometry>().value();
      const std::optional<Motion> motion = motion_of(odometry);
      CHECK((!motion || std::isfinite(geometry::norm(motion->pose.position))));
    }
  }
}

/// Not in use by the driver, but the logs' notes give its values.
struct Attitude {
  static constexpr Layout layout{30, 39, 28};
  std::uint32_t time_boot_ms = 0;
  Floats angles{};
  Floats rates{};
};

struct Log {
  const char* file;
  std::size_t records, bad;
  std::map<std::uint32_t, int> counts;
  Attitude first, last;
};

/// A record is 8 bytes of time and a frame.
Buffer without_times(const std::string& log) {
  Buffer stream;
  for (std::size_t at = 8; at < log.size();) {
    const std::string frame = log.substr(at, 12 + static_cast<std::uint8_t>(log[at + 1]));
    stream.insert(stream.end(), frame.begin(), frame.end());
    at += frame.size() + 8;
  }
  return stream;
}

TEST_CASE("two real logs decode to their known contents" * doctest::skip(!kgtest::has_data())) {
  const std::vector<Log> logs{{"ardusub_11s.tlog",
                               1426,
                               0,
                               {{0, 46}, {27, 37}, {30, 36}, {33, 36}, {65, 37}, {69, 0}},
                               {76673990, {-1.538472F, 0.015643F, 1.178481F}},
                               {77315797, {-1.550444F, 0.018210F, 1.124526F}}},
                              {"ardusub_piloted.tlog",
                               35916,
                               4,
                               {{0, 1056}, {27, 528}, {30, 5245}, {33, 792}, {65, 528}, {69, 1450}},
                               {689235, {-0.024300F, 0.024688F, -2.348000F}},
                               {952866, {-0.022179F, 0.007298F, -2.915102F}}}};
  std::mt19937 random(1);
  for (const Log& log : logs) {
    const Buffer stream = without_times(
        kgtest::read_file(kgtest::data_path(std::string("serial/mavlink/") + log.file)));
    for (const std::size_t longest : {1, 40, 5000}) {
      const Found found = scan_in_pieces(stream, longest, random);
      CHECK(found.frames.size() == log.records - log.bad);
      CHECK(found.bad == log.bad);
      std::map<std::uint32_t, int> counts;
      std::vector<Attitude> attitudes;
      for (const Buffer& frame : found.frames) {
        ++counts[Packet{frame}.id()];
        if (const auto attitude = Packet{frame}.as<Attitude>()) {
          attitudes.push_back(*attitude);
        }
      }
      for (const auto& [id, count] : log.counts) {
        CHECK(counts[id] == count);
      }
      for (const auto& [got, known] :
           {std::pair(attitudes.at(0), log.first), std::pair(attitudes.back(), log.last)}) {
        CHECK(got.time_boot_ms == known.time_boot_ms);
        for (std::size_t i = 0; i < 3; ++i) {
          CHECK(std::abs(got.angles[i] - known.angles[i]) < 1e-6);
        }
      }
    }
  }
}

double distance(const Vec3& a, const Vec3& b) { return geometry::norm(geometry::operator-(a, b)); }

TEST_CASE("an attitude turns a body's vector to the same place in both conventions") {
  std::mt19937 random(2);
  std::normal_distribution<double> normal;
  for (int i = 0; i < 100; ++i) {
    const Quaternion q =
        geometry::normalized({normal(random), normal(random), normal(random), normal(random)});
    const Vec3 flu{normal(random), normal(random), normal(random)};
    const auto [east, north, up] = geometry::rotate(q, flu);
    const Vec3 ned = geometry::rotate(other_attitude(q), {flu[0], -flu[1], -flu[2]});
    CHECK(distance(ned, {north, east, -up}) < 1e-12);
  }
}

TEST_CASE("a velocity is read in the frame that the message names") {
  const float half = std::sqrt(0.5F);
  Odometry heading_east{.attitude = {half, 0, 0, half}, .velocity = {2, 0, 1}};
  heading_east.velocity_frame = body_frd;
  CHECK(distance(motion_of(heading_east).value().velocity.value(), {2, 0, -1}) < 1e-6);
  heading_east.velocity_frame = local_ned;
  CHECK(distance(motion_of(heading_east).value().velocity.value(), {0, 2, -1}) < 1e-6);
  heading_east.velocity_frame = 0;
  CHECK_FALSE(motion_of(heading_east).value().velocity);
}

TEST_CASE("odometry that is no pose gives none") {
  const Odometry good{.attitude = {1, 0, 0, 0}};
  REQUIRE(motion_of(good));
  std::vector<Odometry> bad(4, good);
  bad[0].position[1] = NAN;
  bad[1].attitude[0] = 0;
  bad[2].quality = -1;
  bad[3].frame = 0;
  for (const Odometry& odometry : bad) {
    CHECK_FALSE(motion_of(odometry));
  }
}

TEST_CASE("a set-point's mask ignores just what is missing") {
  CHECK(target_of({Vec3{}, {}, {}, 0, {}}).type_mask == 0x09f8);
  CHECK(target_of({{}, Vec3{}, {}, {}, 0}).type_mask == 0x05c7);
}

}  // namespace
}  // namespace device::mavlink
