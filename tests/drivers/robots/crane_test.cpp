// The crane's hardware graph against its rig. The long tests print the figures of docs/crane.md.
#include <fmt/core.h>

#include <csignal>
#include <thread>

#include "tests/drivers/roboclaw/bench.hpp"
#include "tests/support/trials.hpp"

namespace {

/// The states of the rig's routine.
enum class Routine { driving = 2, mishap, looking, rearming, driving_on };

std::string crane_file(const char* name) {
  return kgtest::source_path(std::string("graphs/crane/") + name);
}

kgtest::Finished rehearse_crane(const kgtest::Desk& desk, kgtest::Words flags) {
  flags.insert(flags.begin(), {"rehearse", crane_file(""), "--record=run.mcap", "--csv=run.csv",
                               "--rig-csv=rig.csv"});
  kgtest::Finished finished = desk.run(flags);
  const kgtest::Finished replay = desk.run({"replay", "run.mcap"});
  CHECK_MESSAGE(replay.status == 0, replay.out, replay.err, finished.err);
  return finished;
}

struct Extremes {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;

  template <class Filter>
  Extremes(const std::vector<Row>& rows, const char* column, const Filter& counts) {
    for (const Row& row : rows) {
      if (counts(row)) {
        low = std::min(low, row.at(column));
        high = std::max(high, row.at(column));
      }
    }
    REQUIRE(low <= high);
  }

  double spread() const { return high - low; }
  double size() const { return std::max(high, -low); }
};

auto during(Routine state) {
  return [state](const Row& row) { return row.at("routine") == static_cast<int>(state); };
}

}  // namespace

TEST_CASE("the crane's hardware graph and rig load without a warning") {
  const kgtest::Desk desk;
  for (const char* name : {"hardware.json", "rig.json"}) {
    const kgtest::Finished finished = desk.run({"check", crane_file(name)});
    CHECK(finished.status == 0);
    CHECK_MESSAGE(finished.err.empty(), finished.err);
  }
}

TEST_CASE("a short rehearsal of the crane replays with no device") {
  const kgtest::Desk desk;
  const kgtest::Finished finished = rehearse_crane(
      desk, {"--rig-set=duration=0.6s", "--arm", "--hang-after=10s", "--set=max_age=10",
             "--set=motors.max_misses=500", "--count-allocations"});
  // How well it steers depends on how busy the computer is.
  CHECK_MESSAGE(kgtest::contains(finished.out, "hardware.json: ran 0.6 s"), finished.out,
                finished.err);
  CHECK((kgtest::is_sanitized || kgtest::contains(finished.out, "allocations in the tick: 0")));
}

TEST_CASE("the crane reaches its goal through its devices, and that replays" *
          doctest::skip(!kgtest::runs_long_tests())) {
  const kgtest::Desk desk;
  const kgtest::Finished finished = rehearse_crane(desk, {});
  CHECK_MESSAGE(finished.status == 0, finished.err);
  CHECK(kgtest::contains(finished.out, "checks: 6 of 6 passed"));
  const Extremes error(rows_of(desk.read("run.csv")), "tracking_error",
                       [](const Row& /*row*/) { return true; });
  CHECK(error.high < 0.02);
  const Row last = rows_of(desk.read("rig.csv")).back();
  fmt::print("{}measured tracking {:.1f} mm; ends {:.1f} mm off\n", finished.out, 1e3 * error.high,
             1e3 * std::hypot(last.at("payload.0") - 0.88, last.at("payload.1") + 0.72));
}

TEST_CASE("after a mishap the crane holds still until it is armed, and then starts gently" *
          doctest::skip(!kgtest::runs_long_tests())) {
  for (const std::string mishap :
       {"stop", "disarm", "motors_unplugged", "pad_unplugged", "camera_silent"}) {
    const kgtest::Desk desk;
    const kgtest::Finished finished =
        rehearse_crane(desk, {"--rig-set=mishap=" + mishap, "--rig-set=duration=5.5s"});
    INFO(mishap, "\n", finished.err);
    CHECK(finished.status == 0);
    CHECK(kgtest::contains(finished.err, mishap == "disarm" ? "disarmed at" : "trip: "));
    const std::vector<Row> rows = rows_of(desk.read("rig.csv"));
    const auto extremes = [&](const char* column, Routine state) {
      return Extremes(rows, column, during(state));
    };
    CHECK(extremes("state.cart_velocity", Routine::driving).high > 0.2);
    const double run_on = extremes("state.cart_position", Routine::mishap).spread();
    CHECK(run_on < 0.04);  // the planner's margin
    CHECK(extremes("state.cart_position", Routine::looking).spread() < 0.0005);
    CHECK(extremes("state.cable_length", Routine::looking).spread() < 0.0001);
    // The cart at once begins to damp the swing that the stop has left.
    CHECK(extremes("state.cart_position", Routine::rearming).spread() < 0.008);
    CHECK(extremes("state.cable_rate", Routine::rearming).size() < 0.005);
    CHECK(extremes("state.cable_length", Routine::driving_on).spread() > 0.03);
    fmt::print("{}: the cart runs on for {:.1f} mm, and leaves {:.3f} rad of swing\n", mishap,
               1e3 * run_on, extremes("state.swing", Routine::looking).size());
  }
}

TEST_CASE("however the run ends, the crane keeps its payload; the RoboClaw's timeout would not" *
          doctest::skip(!kgtest::runs_long_tests())) {
  struct Ending {
    const char* name;
    int signal;
    const char* on_silence;
  };
  for (const Ending& ending : {Ending{"Ctrl-C", SIGINT, "hold"},
                               {"SIGKILL", SIGKILL, "hold"},
                               {"SIGSTOP", SIGSTOP, "hold"},
                               {"Ctrl-C, with its timeout", SIGINT, "release"}}) {
    INFO(std::string(ending.name));
    const kgtest::Desk desk;
    const kgtest::Words ports{"--set=motor_port=motors", "--set=swing_port=swing",
                              "--set=pad_port=pad"};
    const auto command = [&](kgtest::Words words) {
      words.insert(words.end(), ports.begin(), ports.end());
      return kgtest::kinegraph_with(words);
    };
    kgtest::Process rig(command({"run", crane_file("rig.json"), "--for=4s", "--csv=rig.csv"}),
                        desk.path());
    for (const char* port : {"motors", "swing", "pad"}) {
      REQUIRE(kgtest::eventually([&] { return std::filesystem::exists(desk.path(port)); }));
    }
    const kgtest::Process run(
        command({"run", crane_file("hardware.json"),
                 std::string("--set=motors.on_silence=") + ending.on_silence}),
        desk.path());
    REQUIRE(kgtest::eventually([&] { return kgtest::contains(run.err(), "armed at"); }));
    std::this_thread::sleep_for(std::chrono::seconds(2));
    run.signal(ending.signal);
    rig.wait();

    const std::vector<Row> rows = rows_of(desk.read("rig.csv"));
    const Extremes length(rows, "state.cable_length", [](const Row& /*row*/) { return true; });
    REQUIRE(length.low < 0.68);
    const double fall = rows.back().at("state.cable_length") - length.low;
    fmt::print("{}: the payload sinks by {:.1f} mm\n", ending.name, 1e3 * fall);
    if (std::string_view(ending.on_silence) == "hold") {
      CHECK(fall < 0.002);
      const auto at_end = [](const Row& row) { return row.at("time") > 3.5; };
      CHECK(Extremes(rows, "state.cart_position", at_end).spread() < 0.0005);
    } else {
      CHECK(fall > 0.05);
    }
  }
}
