#include "drivers/sbus/codec.hpp"
#include "tests/drivers/xsens/bench.hpp"

namespace sbus_test {

using namespace bench;
using namespace device::sbus;
using device::Bytes;

const Stream example =
    hex("0F AC 98 38 F8 C0 07 3E F0 81 0F 7C E0 03 1F F8 C0 07 3E F0 81 0F 7C 00 00");

Packet with_counts(std::initializer_list<std::uint16_t> first, std::uint16_t rest) {
  Packet packet;
  packet.counts.fill(rest);
  std::copy(first.begin(), first.end(), packet.counts.begin());
  return packet;
}

/// Counts the frames, and those of them that are trusted and right or wrong.
struct Tally {
  Packet expected;
  Decoder decoder{};
  std::size_t frames = 0;
  std::size_t right = 0;
  std::size_t wrong = 0;
  std::size_t bad = 0;

  void feed(Bytes bytes, bool after_pause = false) {
    bad += decoder.feed(bytes, after_pause, [&](const Packet& packet, bool trusted) {
      ++frames;
      const bool same = packet.counts == expected.counts && packet.flags == expected.flags;
      (same ? right : wrong) += trusted ? 1 : 0;
    });
  }
};

TEST_CASE("the real S.BUS2 capture has 85 frames, however it is split" *
          doctest::skip(!kgtest::has_data())) {
  const Table table(kgtest::read_file(kgtest::data_path("serial/sbus/sbus2_r7008SB_original.txt")));
  const Stream stream(table.at("Value").begin(), table.at("Value").end());
  REQUIRE(stream.size() == 2191);
  std::mt19937 random(1);
  for (const std::size_t longest : {1, 2, 3, 7, 25, 64, 300, 100'000}) {
    Tally tally{with_counts({1041, 1024, 1696, 1024, 352, 1696}, 1024)};
    in_pieces(stream, longest, random, [&](Bytes piece) { tally.feed(piece); });
    CHECK((tally.frames == 85 && tally.right == 84 && tally.bad == 0));
  }
}

TEST_CASE("an SBUS frame has the bytes of the worked example") {
  const Packet packet = with_counts({172, 1811}, 992);
  CHECK(stream_of(encode(packet)) == example);
  CHECK(decode(example).counts == packet.counts);
  const Travel travel{172, 1811};
  CHECK(std::array{travel.value(172), travel.value(992), travel.value(1811), travel.value(2047)} ==
        std::array{-1.0, 0.0, 1.0, 1.0});
  CHECK(travel.value(582) == -0.5);
}

TEST_CASE("a frame that is lost, in failsafe or all zeros is not live") {
  for (const int flags : {0x00, 0x03, 0x04, 0x08}) {
    Stream frame = example;
    frame[23] = flags;
    CHECK(decode(frame).is_live() == (flags < 4));
  }
  CHECK(!Packet{}.is_live());
}

TEST_CASE("a byte that parity drops, anywhere, gives no wrong SBUS value") {
  for (std::size_t at = 0; at < frame_bytes; ++at) {
    Tally tally{decode(example)};
    for (int i = 0; i < 6; ++i) {
      Stream frame = example;
      if (i == 2) {
        frame.erase(frame.begin() + static_cast<int>(at));
      }
      tally.feed(frame);
    }
    CHECK((tally.right == 3 && tally.wrong == 0 && tally.bad == 1));
  }
}

TEST_CASE("a stream that looks like frames at two places is read from the one after a pause") {
  Stream frame = example;
  frame[8] = frame[9] = 0;  // They pass for flags and an end, before the 0F at 10.
  for (const std::size_t piece : {1, 25}) {
    Tally tally{decode(frame)};
    tally.feed(Bytes(frame).subspan(5));
    for (std::size_t at = 0; at < 5 * frame_bytes; at += piece) {
      tally.feed(Bytes(frame).subspan(at % frame_bytes, piece), at % frame_bytes == 0);
    }
    CHECK((tally.right == 4 && tally.wrong == 0));
  }
}

TEST_CASE("the SBUS decoder finds its place after garbage, with any channels") {
  std::mt19937 random(2);
  for (int trial = 0; trial < kgtest::trials(1000); ++trial) {
    Tally tally;
    for (std::uint16_t& count : tally.expected.counts) {
      count = random() % 2048;
    }
    Stream garbage(random() % 100);
    for (std::uint8_t& byte : garbage) {
      byte = random() % 8 == 0 ? header : random();
    }
    in_pieces(garbage, 30, random, [&](Bytes piece) { tally.feed(piece); });
    for (int i = 0; i < 5; ++i) {
      tally.feed(encode(tally.expected), true);
    }
    CHECK((tally.right >= 3 && tally.wrong == 0));
  }
}

}  // namespace sbus_test
