#include "drivers/roboclaw/codec.hpp"

#include <random>

#include "tests/drivers/roboclaw/bench.hpp"
#include "tests/support/hex.hpp"
#include "tests/support/trials.hpp"

namespace claw = device::roboclaw;
using kgtest::from_hex;

// The checksums are from Python's binascii.crc_hqx.
TEST_CASE("RoboClaw packets are those of the manual") {
  CHECK(claw::crc16(bytes_of("123456789")) == 0x31c3);
  CHECK(text_of(claw::speed_packet(0x80, {1000, -1000})) ==
        from_hex("80 25 00 00 03 E8 FF FF FC 18 82 90"));
  CHECK(text_of(claw::write_packet(0x80, claw::set_timeout, std::uint8_t{2})) ==
        from_hex("80 0E 02 38 17"));
  CHECK(text_of(claw::speed_packet(0x80, {1000, -1000}, 0.2)) ==
        from_hex("80 2B 00 00 03 E8 00 00 00 C8 FF FF FC 18 00 00 00 C8 01 5E B5"));
  CHECK(text_of(claw::speed_packet(0x80, {0, 0}, 0.2)) ==
        from_hex("80 25 00 00 00 00 00 00 00 00 34 04"));
}

TEST_CASE("a RoboClaw command beyond its field saturates, and never changes its sign") {
  CHECK(text_of(claw::duty_packet(0x80, {7, -7})).substr(2, 4) == from_hex("7F FF 80 01"));
  CHECK(text_of(claw::speed_packet(0x80, {1e300, -3e9})).substr(2, 8) ==
        from_hex("7F FF FF FF 80 00 00 01"));
}

TEST_CASE("a RoboClaw reply with a wrong bit, or to another request, is refused") {
  const std::string request = from_hex("80 4E");
  const std::string reply = from_hex("00 00 03 E8 FF FF FF FF A6 94");
  CHECK(claw::answers(bytes_of(request), bytes_of(reply)));
  CHECK(!claw::answers(bytes_of(from_hex("80 4F")), bytes_of(reply)));
  CHECK(!claw::answers(bytes_of(request), bytes_of("\xff" + reply.substr(0, 9))));
  for (std::size_t bit = 0; bit < 8 * reply.size(); ++bit) {
    std::string damaged = reply;
    damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
    CHECK(!claw::answers(bytes_of(request), bytes_of(damaged)));
  }
}

TEST_CASE("an encoder's count goes on across its wraps, either way") {
  std::mt19937 random(1);
  claw::Count count;
  std::int64_t truth = -1;
  for (int i = 0; i < 300; ++i) {
    REQUIRE(count.read(static_cast<std::uint32_t>(truth)) == truth);
    truth += static_cast<std::int64_t>(random() >> 1U) * (i < 100 ? 1 : -1);
  }
}

TEST_CASE("RoboClaw packets are found again after garbage, in any split") {
  std::mt19937 random(2);
  for (int trial = 0; trial < kgtest::trials(400); ++trial) {
    device::Frame stream;
    for (std::size_t i = random() % 200; i > 0; --i) {
      stream.add(random() % 4 == 0 ? 0x80 : random() % 91);
    }
    // Garbage may swallow up to 20 bytes.
    const device::Frame packet = claw::duty_packet(0x80, {trial / 400.0, 0});
    for (int i = 0; i < 5; ++i) {
      stream.add(packet);
    }
    device::Scanner scanner;
    std::string last;
    for (device::Bytes rest = stream; !rest.empty();) {
      const std::size_t count = 1 + random() % std::min<std::size_t>(rest.size(), 30);
      scanner.feed(
          rest.first(count), [](device::Bytes bytes) { return claw::match_request(bytes, 0x80); },
          [&](device::Bytes bytes) { last = text_of(bytes); });
      rest = rest.subspan(count);
    }
    CHECK(last == text_of(packet));
  }
}
