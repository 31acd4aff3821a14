#include <doctest/doctest.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

#include "drivers/link/worker.hpp"
#include "tests/drivers/faults/maestro_graphs.hpp"
#include "tests/support/hex.hpp"
#include "tests/support/trials.hpp"

TEST_CASE("a port that cannot be opened gets the cause and the cure") {
  TappedRun first({"--arm"});
  REQUIRE(first.sends(command_bytes));
  const auto complaint = [&](const std::string& port) {
    const kgtest::Finished finished =
        first.desk.run({"run", "graph.json", "--set=servo_port=" + port, "--set=servo.baud=9600"});
    CHECK(finished.status == 2);
    return finished.err;
  };
  CHECK(kgtest::contains(complaint("absent"), "absent: it does not exist; plug it in"));
  CHECK(kgtest::contains(complaint("tap"), "it is busy"));
  CHECK(device::has_framing(first.tap.fd(), {115200}));
  CHECK(kgtest::contains(complaint("graph.json"), "it is not a serial port"));
  CHECK(first.desk.read("graph.json") == maestro_graph());
  CHECK(
      kgtest::contains(device::cannot_open(first.desk.path("tap"), EACCES), "permission denied; "));
}

TEST_CASE("arming is refused while an actuator is unplugged") {
  TappedRun test({});
  REQUIRE(test.says("not armed"));
  test.tap.unplug();
  REQUIRE(test.says("it was unplugged"));
  test.run.signal(SIGUSR2);
  CHECK(test.says("trip: "));
  test.tap.plug_in();
  CHECK(test.sends(safe_bytes));
  CHECK(!kgtest::contains(test.tap.sent(), command_bytes));
}

// A library cannot be loaded ahead of the address sanitizer's.
TEST_CASE("a UART is set up through libserialport" * doctest::skip(kgtest::is_sanitized)) {
  const kgtest::Desk desk;
  faults::Wiretap tap(desk.path("tap"));
  desk.write("graph.json", maestro_graph());
  // The command holds XON, XOFF and a line feed, which a terminal would act on.
  const kgtest::Finished finished = desk.run(
      {"run", "graph.json", "--arm", "--for=0.1s", "--hang-after=30s", "--set=servo.baud=100000",
       "--set=channels=[17]", "--set=pulses=324.75us"},
      [] { setenv("LD_PRELOAD", kgtest::build_path("tests/bin/libuart_shim.so").c_str(), 1); });
  INFO(finished.err);
  CHECK(finished.status == 0);
  CHECK(kgtest::contains(finished.err, "shim: modem lines"));
  CHECK(device::has_framing(tap.fd(), {100000}));
  tap.pass_for(5 * device::millisecond);
  CHECK(kgtest::contains(tap.sent(), kgtest::from_hex("84 11 13 0A")));
}

TEST_CASE("a line whose queue stands still counts as lost") {
  // A socket tells what is unsent as a UART does, and nobody reads this one.
  std::array<int, 2> ends{};
  REQUIRE(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()) == 0);
  const device::Port far_end(ends[1], device::Port::Kind::other);
  REQUIRE(write(ends[0], "command", 7) == 7);
  std::atomic<bool> reopened = false;
  bool opened = false;
  const auto open = [&] {
    if (std::exchange(opened, true)) {
      reopened = true;
      throw device::Failure("it is gone");
    }
    return device::Port(ends[0], device::Port::Kind::terminal, 10'000);
  };
  device::Worker worker(std::make_unique<device::Conversation>(), {"line", open}, {});
  std::string trip;
  kg_tick tick{};
  tick.runtime = &trip;
  tick.report = [](const kg_tick* own, const void*, std::uint32_t event, const char* text) {
    if (event == KG_EVENT_TRIP) {
      *static_cast<std::string*>(own->runtime) = text;
    }
  };
  CHECK(kgtest::eventually([&] {
    worker.attend({&tick, nullptr});
    return reopened.load();
  }));
  CHECK(trip == "line: it takes no more bytes");
}
