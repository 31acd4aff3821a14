#include <doctest/doctest.h>
#include <fcntl.h>

#include <csignal>
#include <random>

#include "drivers/maestro/codec.hpp"
#include "tests/drivers/faults/maestro_graphs.hpp"
#include "tests/support/hex.hpp"
#include "tests/support/trials.hpp"

namespace {

namespace maestro = device::maestro;

std::string target_text(const maestro::Dialect& dialect, int channel, double seconds) {
  device::Frame frame;
  maestro::add_target(frame, dialect, channel, maestro::target_of(seconds));
  return {frame.begin(), frame.end()};
}

/// Long division, a bit at a time.
unsigned bitwise_crc7(device::Bytes bytes) {
  unsigned crc = 0;
  for (const std::uint8_t byte : bytes) {
    crc ^= byte;
    for (int bit = 0; bit < 8; ++bit) {
      crc = ((crc & 1U) != 0 ? crc ^ 0x91U : crc) >> 1U;
    }
  }
  return crc;
}

}  // namespace

TEST_CASE("Maestro commands are the maker's examples") {
  CHECK(target_text({}, 2, 1500e-6) == kgtest::from_hex("84 02 70 2E"));
  CHECK(target_text({.number = {}, .crc = true}, 2, 1500e-6) == kgtest::from_hex("84 02 70 2E 18"));
  CHECK(target_text({12}, 2, 1500e-6) == kgtest::from_hex("AA 0C 04 02 70 2E"));
  CHECK(target_text({}, 23, 0) == kgtest::from_hex("84 17 00 00"));
}

TEST_CASE("Maestro commands are found among garbage, in any split, and the CRC is the maker's") {
  std::mt19937 random(7);
  for (int trial = 0; trial < kgtest::trials(400); ++trial) {
    const maestro::Dialect dialect{trial % 2 == 0 ? std::optional(12) : std::nullopt, true};
    device::Frame stream;
    for (std::size_t i = random() % 200; i > 0; --i) {
      stream.add(static_cast<std::uint8_t>(random()));
    }
    CHECK(maestro::crc7(stream) == bitwise_crc7(stream));

    const auto target = static_cast<std::uint16_t>(random() % 0x4000);
    maestro::add_target(stream, dialect, 5, target);
    device::Scanner scanner;
    int last = -1;
    for (device::Bytes rest = stream; !rest.empty();) {
      const std::size_t count = 1 + random() % std::min<std::size_t>(rest.size(), 9);
      scanner.feed(
          rest.first(count),
          [](device::Bytes bytes) { return maestro::match_request(bytes, true); },
          [&](device::Bytes bytes) {
            const maestro::Request request = maestro::request_of(bytes);
            last = request.opcode == 0x84 ? maestro::fourteen_bits(request.data, 1) : -1;
          });
      rest = rest.subspan(count);
    }
    CHECK(last == target);
  }
}

TEST_CASE("a Maestro gets nothing until it is armed, and then each channel its pulse") {
  TappedRun test({"--set=channels=[5,0]", "--set=pulses=[0.001,0.002]", "--count-allocations"});
  REQUIRE(test.says("not armed"));
  test.tap.pass_for(50 * device::millisecond);
  CHECK(test.tap.sent().empty());
  test.run.signal(SIGUSR2);
  CHECK(test.sends(kgtest::from_hex("84 05 20 1F 84 00 40 3E")));
  test.run.signal(SIGINT);
  const kgtest::Finished finished = test.finish();
  CHECK(finished.status == 0);
  CHECK((kgtest::is_sanitized || kgtest::contains(finished.out, "allocations in the tick: 0")));
  CHECK(test.tap.sent().ends_with(kgtest::from_hex("84 05 70 2E 84 00 70 2E")));
}

TEST_CASE("a Maestro's error trips, unless it is from before the run") {
  TappedRun test({"--arm"});
  for (const int question : {1, 2}) {
    REQUIRE(test.tap.pass_until([&] {
      return std::count(test.tap.sent().begin(), test.tap.sent().end(), '\xa1') >= question;
    }));
    test.tap.answer(kgtest::from_hex(question == 1 ? "20 00" : "10 00"));
  }
  CHECK(test.says("it reports an error (protocol)"));
  CHECK(!kgtest::contains(test.run.err(), "timeout"));
  CHECK(test.sends(safe_bytes));
}

TEST_CASE("a pulse that a Maestro cannot make is never sent as another") {
  TappedRun test({"--arm", "--set=pulses=0.5"});
  CHECK(test.says("a pulse lies outside"));
  CHECK(test.sends(safe_bytes));
  CHECK(std::count(test.tap.sent().begin(), test.tap.sent().end(), '\x7f') == 0);
}

TEST_CASE("check refuses a Maestro's mistakes, and says when its bus is too slow") {
  const kgtest::Desk desk;
  desk.write("graph.json", maestro_graph());
  const auto complaint = [&](const char* set) {
    return desk.run({"check", "graph.json", "--set", set}).err;
  };
  CHECK(complaint("rate=100").empty());
  // Four bytes of ten bits each.
  CHECK(kgtest::contains(complaint("servo.baud=2400"), "allow at most 60 Hz"));
  CHECK(kgtest::contains(complaint("servo.baud=2400"), "at least 4000 baud"));
  CHECK(kgtest::contains(complaint("channels=[2,2]"), "channel 2 is listed twice"));
  CHECK(kgtest::contains(complaint("channels=[24]"), "23"));
  desk.write("graph.json", maestro_graph(R"("idle": 0)"));
  CHECK(desk.run({"check", "graph.json"}).status == 2);
}

TEST_CASE("a disarm with no idle does not leave a Maestro on its last command") {
  TappedRun test({"--arm", "--set=deed=disarm"});
  REQUIRE(test.sends(command_bytes));
  test.run.signal(SIGUSR1);
  CHECK(test.sends(safe_bytes));
  test.run.signal(SIGINT);
  CHECK(test.finish().status == 0);
  CHECK(test.tap.sent().ends_with(safe_bytes));
}

TEST_CASE("a Maestro that is lost just before the end gets its safe command, or the run fails") {
  for (const bool comes_back : {false, true}) {
    TappedRun test({"--arm", "--set=rate=0.01", "--record=run.mcap"});
    REQUIRE(test.sends(command_bytes));
    test.tap.unplug();
    if (comes_back) {
      test.tap.plug_in();
    }
    test.run.signal(SIGINT);
    const kgtest::Finished finished = test.finish();
    CHECK(test.tap.sent().ends_with(safe_bytes) == comes_back);
    CHECK(kgtest::contains(finished.err, "could NOT be sent its safe command") == !comes_back);
    CHECK(finished.status == (comes_back ? 0 : 3));
    CHECK(test.desk.run({"replay", "run.mcap"}).status == 0);
  }
}

TEST_CASE("a port that has filled up is emptied for the safe command") {
  TappedRun test({"--arm"});
  REQUIRE(test.sends(command_bytes));
  const device::Port same(open(test.desk.path("tap").c_str(), O_WRONLY | O_NOCTTY | O_NONBLOCK),
                          device::Port::Kind::terminal);
  const std::vector<std::uint8_t> filler(1);
  int rounds = 0;
  REQUIRE(kgtest::eventually([&] {
    while (rounds < 5 && same.write(filler) > 0) {
    }
    ++rounds;
    return kgtest::contains(test.run.err(), "it takes no more bytes");
  }));
  test.run.signal(SIGINT);
  CHECK(test.run.wait().status == 3);
  CHECK(test.tap.pass_until([&] { return test.tap.sent().ends_with(safe_bytes); }));
}
