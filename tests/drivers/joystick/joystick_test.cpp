#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdarg>
#include <random>

#include "drivers/joystick/codec.hpp"
#include "tests/drivers/faults/trial.hpp"
#include "tests/drivers/roboclaw/bench.hpp"
#include "tests/support/graph.hpp"
#include "tests/support/hex.hpp"
#include "tests/support/trials.hpp"

namespace {

namespace joystick = device::joystick;

/// While it is not negative, a pipe passes for a gamepad, and this counts the queries of its keys.
std::atomic<int> key_queries = -1;

/// X rests at 0 of 255 as if it had not reported yet. Y is at 40, and then within its dead zone.
/// SOUTH is down at the first query, and EAST at later ones.
void answer_as_gamepad(unsigned request, std::uint8_t* answer) {
  std::fill_n(answer, _IOC_SIZE(request), 0);
  const auto set_bits = [&](std::initializer_list<unsigned> bits) {
    for (const unsigned bit : bits) {
      answer[bit / 8] |= 1U << bit % 8;
    }
  };
  const unsigned number = _IOC_NR(request);
  if (number == _IOC_NR(EVIOCGBIT(0, 0))) {
    set_bits({EV_SYN, EV_KEY, EV_ABS});
  } else if (number == _IOC_NR(EVIOCGBIT(EV_KEY, 0))) {
    set_bits({BTN_SOUTH, BTN_EAST});
  } else if (number == _IOC_NR(EVIOCGBIT(EV_ABS, 0))) {
    set_bits({ABS_X, ABS_Y});
  } else if (number == _IOC_NR(EVIOCGKEY(0))) {
    set_bits({++key_queries == 1 ? unsigned{BTN_SOUTH} : unsigned{BTN_EAST}});
  } else if (request == EVIOCGABS(ABS_X) || request == EVIOCGABS(ABS_Y)) {
    const int y = key_queries == 1 ? 40 : 135;
    const input_absinfo info{request == EVIOCGABS(ABS_Y) ? y : 0, 0, 255, 0, 15, 0};
    std::memcpy(answer, &info, sizeof info);
  }
}

std::string events_of(std::initializer_list<std::array<int, 3>> events) {
  device::Frame frame;
  for (const auto& [type, code, value] : events) {
    joystick::add_event(frame, type, code, value);
  }
  return text_of(frame);
}

/// Reads these events from a pipe, until that button is down.
kgtest::Outcome read_pipe(const std::string& events, int button,
                          std::vector<std::string> sets = {}) {
  const kgtest::TempDir folder;
  const std::string path = folder.path("pipe");
  REQUIRE(mkfifo(path.c_str(), 0600) == 0);
  const device::Port writer(open(path.c_str(), O_RDWR | O_CLOEXEC), device::Port::Kind::other);
  writer.write(bytes_of(events));
  sets.insert(sets.begin(), "pad.port=" + path);
  kgtest::RunOptions options;
  options.sets = sets;
  return kgtest::run_graph(
      R"({"kinegraph": 1, "rate": 200, "duration": 20, "until": "pad.pressed.)" +
          std::to_string(button) + R"(",
      "nodes": {"pad": {"type": "device.joystick",
                        "params": {"port": "pipe", "buttons": ["SOUTH", "BTN_EAST"]}}},
      "outputs": {"stick": "pad.stick", "pulled": "pad.pulled", "pressed": "pad.pressed"}})",
      options);
}

}  // namespace

/// In place of the C library's, so that libevdev can be tried without an input device.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" [[gnu::visibility("default")]] int ioctl(int fd, unsigned long request, ...) noexcept {
  va_list rest;
  va_start(rest, request);
  void* const argument = va_arg(rest, void*);
  va_end(rest);
  if (key_queries >= 0 && _IOC_TYPE(request) == 'E') {
    answer_as_gamepad(request, static_cast<std::uint8_t*>(argument));
    return 0;
  }
  return static_cast<int>(syscall(SYS_ioctl, fd, request, argument));
}

TEST_CASE("an input event is the kernel's, and counts only from the next report") {
  const std::string event =
      kgtest::from_hex("01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 03 00 01 00 00 80 FF FF");
  CHECK(events_of({{EV_ABS, ABS_Y, -32768}}) == event);
  joystick::Decoder decoder({{{ABS_Y}}, {}});
  decoder.feed(bytes_of(event), [] {});
  CHECK(decoder.controls().axes[0] == 0);
  decoder.feed(bytes_of(events_of({{EV_SYN, SYN_REPORT, 0}})), [] {});
  CHECK(decoder.controls().axes[0] == -1);

  const std::string gap =
      events_of({{EV_SYN, SYN_DROPPED, 0}, {EV_ABS, ABS_Y, 30000}, {EV_SYN, SYN_REPORT, 0}});
  decoder.feed(bytes_of(gap), [] { FAIL("half a report was used"); });
  CHECK(decoder.take_loss());
  CHECK(decoder.controls().axes[0] == 0);
}

TEST_CASE("an axis is centred exactly, clamped, and has no step at its dead zone") {
  const joystick::Axis stick{.low = 0, .high = 255};
  CHECK(stick.share_of(127) == 0);
  CHECK(stick.share_of(128) == 0);
  CHECK(stick.share_of(9000) == 1);
  const joystick::Axis wide{.low = INT32_MIN, .high = INT32_MAX};
  CHECK(wide.share_of(INT32_MIN) == -1);
  const joystick::Axis slack{.inverted = true, .low = -100, .high = 100, .dead_zone = 0.2};
  CHECK(slack.share_of(20) == doctest::Approx(0));
  CHECK(slack.share_of(60) == doctest::Approx(-0.5));
  const joystick::Axis trigger{.trigger = true, .low = -100, .high = 100};
  CHECK(trigger.share_of(-100) == 0);
  CHECK(trigger.share_of(0) == 0.5);
}

TEST_CASE("input events are found again after garbage, in any split") {
  std::mt19937 random(3);
  for (int trial = 0; trial < kgtest::trials(400); ++trial) {
    std::string stream(random() % 200, '\0');
    std::generate(stream.begin(), stream.end(), [&] { return static_cast<char>(random()); });
    const int value = 1 + static_cast<int>(random() % 100);
    for (int i = 0; i < 3; ++i) {
      stream += events_of({{EV_ABS, ABS_X, value}, {EV_KEY, BTN_EAST, 2}, {EV_SYN, SYN_REPORT, 0}});
    }
    joystick::Decoder decoder({{{.low = -100, .high = 100}}, {BTN_SOUTH, BTN_EAST}});
    for (device::Bytes rest = bytes_of(stream); !rest.empty();) {
      const std::size_t count = 1 + random() % std::min<std::size_t>(rest.size(), 60);
      decoder.feed(rest.first(count), [] {});
      rest = rest.subspan(count);
    }
    CHECK(decoder.controls().axes[0] == doctest::Approx(value / 100.0));
    CHECK(decoder.controls().buttons == 2);
  }
}

TEST_CASE("a joystick on a pipe has the range that is set") {
  const kgtest::Outcome outcome = read_pipe(
      events_of({{EV_ABS, ABS_Y, 25}, {EV_ABS, ABS_Z, 30}, {EV_KEY, BTN_EAST, 1}, {EV_SYN, 0, 0}}),
      1, {"pad.range=[0,100]", R"(pad.triggers=["Z"])"});
  CHECK(outcome["stick.0"].back() == 0);
  CHECK(outcome["stick.1"].back() == 0.5);
  CHECK(outcome["pulled"].back() == 0.3);
}

TEST_CASE("a joystick is asked for its ranges and state, and again after lost events") {
  key_queries = 0;
  const kgtest::Outcome opened = read_pipe("", 0);
  CHECK(opened["stick.0"].back() == 0);
  CHECK(opened["stick.1"].back() == doctest::Approx((87.5 - 15) / (127.5 - 15)));

  key_queries = 0;
  const kgtest::Outcome dropped = read_pipe(events_of({{EV_SYN, SYN_DROPPED, 0}}), 1);
  CHECK(dropped["stick.1"].back() == 0);
  CHECK(dropped["pressed.1"].back() == 1);

  CHECK(read_pipe("", 0, {R"(pad.axes=["RX"])"}).says("it has no ABS_RX"));
  key_queries = -1;
}

TEST_CASE("what is no joystick, or no axis, is refused") {
  CHECK(read_pipe("", 0, {R"(pad.axes=["x"])"}).says("Linux has no axis \"x\""));
  const kgtest::TempDir folder;
  CHECK(read_pipe("", 0, {"pad.port=" + folder.write("file", "")}).says("it is not a joystick"));
  CHECK(read_pipe("", 0, {"pad.port=" + folder.path("absent")}).says("it does not exist"));
}

TEST_CASE("an unplugged joystick centres and goes stale, and a switch left on stays on") {
  const Emulated emulated(R"(
      "hand": {"type": "source.constant", "params": {"value": [1, -1]}},
      "pad": {"type": "emulator.joystick", "params": {"port": "emulated", "buttons": ["START", "EAST"]},
              "inputs": {"stick": "hand.out", "pressed": "hand.out"}})");
  faults::Wiretap tap(emulated.desk.path("tap"), emulated.open(115200));
  emulated.desk.write("graph.json", R"json({"kinegraph": 1, "rate": 200, "until": "seen.again",
      "nodes": {
        "pad": {"type": "device.joystick", "params": {"port": "tap", "buttons": ["START", "EAST"]}},
        "stop": {"type": "safety.switch", "inputs": {"trip": "pad.pressed.1"}},
        "seen": {"type": "task.state_machine",
          "params": {"inputs": [{"name": "x"}, {"name": "returns"}], "states": [{"name": "ON"}],
                     "outputs": [{"name": "is_new", "value": "fresh(x)"},
                                 {"name": "again", "value": "returns > 0 && x != 0"}]},
          "inputs": {"x": "pad.stick.0", "returns": "pad.health.reconnections"}}},
      "outputs": {"stick": "pad.stick", "on": "pad.pressed.0", "fresh": "seen.is_new",
                  "connected": "pad.health.connected"}})json");
  kgtest::Process run(kgtest::kinegraph_with({"run", "graph.json", "--csv=out.csv"}),
                      emulated.desk.path());
  REQUIRE(tap.pass_until([&] { return kgtest::contains(run.err(), "trip: "); }));
  tap.unplug();
  REQUIRE(tap.pass_until([&] { return kgtest::contains(run.err(), "it was unplugged"); }));
  tap.plug_in();
  REQUIRE(tap.pass_until([&] { return !faults::is_running(run.pid()); }));
  run.wait();

  const std::vector<Row> rows = rows_of(emulated.desk.read("out.csv"));
  double samples_while_away = 0;
  for (const Row& row : rows) {
    CHECK(row.at("on") == 1);
    if (row.at("connected") == 0) {
      CHECK(row.at("stick.0") == 0);
      samples_while_away += row.at("fresh");
    }
  }
  CHECK(samples_while_away == 1);
  CHECK(rows.front().at("stick.0") == 1);
  CHECK(rows.back().at("stick.1") == -1);
}
