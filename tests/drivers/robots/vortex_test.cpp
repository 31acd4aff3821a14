#include <doctest/doctest.h>

#include <cmath>
#include <iterator>
#include <map>
#include <sstream>

#include "tests/drivers/faults/trial.hpp"
#include "tests/drivers/faults/wiretap.hpp"
#include "tests/support/hex.hpp"
#include "tests/support/trials.hpp"

namespace {

kgtest::Words rehearsal(kgtest::Words flags) {
  flags.insert(flags.begin(), {"rehearse", kgtest::source_path("graphs/vortex"), "--hang-after=10s",
                               "--record=run.mcap", "--rig-csv=rig.csv"});
  return flags;
}

/// The rig's table, by the operator's clock.
class Truth {
 public:
  explicit Truth(std::string csv) {
    std::replace(csv.begin(), csv.end(), ',', ' ');
    std::istringstream head(csv.substr(0, csv.find('\n')));
    const std::vector<std::string> names{std::istream_iterator<std::string>(head), {}};
    std::istringstream text(csv.substr(csv.find('\n')));
    std::size_t cell = 0;
    for (double value = 0; text >> value; ++cell) {
      columns_[names[cell % names.size()]].push_back(std::abs(value));
    }
  }

  /// The least and greatest magnitude.
  std::pair<double, double> range(const std::string& column, double from, double to) const {
    const std::vector<double>& clock = columns_.at("clock");
    const auto at = [&](double time) {
      return columns_.at(column).begin() +
             (std::lower_bound(clock.begin(), clock.end(), time) - clock.begin());
    };
    REQUIRE((at(from) < at(to)));
    const auto [least, most] = std::minmax_element(at(from), at(to));
    return {*least, *most};
  }
  double fastest(double from, double to) const {
    return std::max(range("wheel_demands.0", from, to).second,
                    range("wheel_demands.1", from, to).second);
  }

 private:
  std::map<std::string, std::vector<double>> columns_;
};

void check_replay(const kgtest::Desk& desk) {
  const kgtest::Finished replay = desk.run({"replay", "run.mcap"});
  CAPTURE(replay.out);
  CAPTURE(replay.err);
  CHECK(replay.status == 0);
  CHECK(kgtest::contains(replay.out, "identical"));
}

}  // namespace

TEST_CASE("the climber's hardware graphs load with no warning") {
  const kgtest::Desk desk;
  for (const std::string name : {"hardware", "rig", "fan_off"}) {
    const auto finished =
        desk.run({"check", kgtest::source_path("graphs/vortex/" + name + ".json")});
    CHECK(finished.status == 0);
    CHECK(finished.err.empty());
  }
}

TEST_CASE("the climber's fan is stopped by its own graph") {
  const kgtest::Desk desk;
  faults::Wiretap tap(desk.path("tap"));
  kgtest::Process run(
      kgtest::kinegraph_with({"run", kgtest::source_path("graphs/vortex/fan_off.json"),
                              "--set=fan_port=tap", "--arm", "--for=50ms"}),
      desk.path());
  tap.pass_until([&] { return !faults::is_running(run.pid()); });
  tap.pass_for(5 * device::millisecond);
  CHECK(tap.sent().ends_with(kgtest::from_hex("84 00 20 1F")));
}

TEST_CASE("a short rehearsal of the climber replays with no device") {
  const kgtest::Desk desk;
  const kgtest::Finished finished = desk.run(rehearsal({"--for=0.8s"}));
  CAPTURE(finished.err);
  REQUIRE(kgtest::contains(finished.out, "hardware.json: ran 0.8 s"));
  CHECK(kgtest::contains(finished.out, "pass  stays on"));
  check_replay(desk);
}

TEST_CASE("the climber scans the ceiling through its devices" *
          doctest::skip(!kgtest::runs_long_tests())) {
  const kgtest::Desk desk;
  const kgtest::Finished finished = desk.run(rehearsal({"--count-allocations"}));
  MESSAGE(finished.out, finished.err);
  CHECK(finished.status == 0);
  CHECK(kgtest::contains(finished.out, "allocations in the tick: 0"));
  check_replay(desk);
}

// The upset lasts from 5 to 6 s, and the operator arms again at 8 s.
TEST_CASE("after any upset the climber stands and hangs on, and goes on only when it is armed" *
          doctest::skip(!kgtest::runs_long_tests())) {
  for (const std::string upset :
       {"stop", "disarm", "cells", "imu", "pose", "wheels", "fan", "pad", "panel"}) {
    const kgtest::Desk desk;
    const auto finished = desk.run(rehearsal({"--for=15s", "--rig-set=upset=" + upset}));
    CAPTURE(upset);
    CAPTURE(finished.out);
    CAPTURE(finished.err);
    CHECK(finished.status == 0);
    const Truth truth(desk.read("rig.csv"));
    CHECK(truth.fastest(4.5, 5) > 0.02);
    CHECK(truth.fastest(5.4, 8.4) == 0);
    const auto [least, most] = truth.range("throttle", upset == "fan" ? 6.6 : 5.2, 8);
    CHECK(least == most);
    CHECK(most == doctest::Approx(1));
    const double weakest = truth.range("suction", 4, 15).first;
    CHECK(weakest > 36.05 - 1.5);
    CHECK(truth.fastest(8, 15) > 0.02);
    CHECK(truth.fastest(8, 15) <= truth.fastest(0, 5) * 1.1);
    MESSAGE(upset, ": least suction ", weakest, " N");
    check_replay(desk);
  }
}
