#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "tests/support/circuit.hpp"

namespace {

using kgtest::about;
using kgtest::Circuit;
using kgtest::elements;
using kgtest::List;
using kgtest::moment;

Circuit sense(const char* type, const std::string& params, const std::string& value,
              double rate = 1000) {
  return Circuit(rate).constant("u", value).add("y", type, params, "'in': 'u.out'");
}

TEST_CASE("a quantiser gives the nearest multiple, with halves away from zero") {
  const auto run =
      sense("sensor.quantiser", "'step': 0.5", "[0.2, 0.25, -0.25, 1.3, -0.1]").run(0.001);
  CHECK(elements(run, "y") == List{0, 0.5, -0.5, 1.5, 0});
  CHECK(!std::signbit(run["y.4"].at(0)));
}

TEST_CASE("a quantiser's step is in its input's unit, and 0 turns it off") {
  const auto run =
      sense("sensor.quantiser", "'step': ['1 cm', '0 cm']", "['12 mm', '12 mm']").run(0.001);
  CHECK(run["y.0"].at(0) == about(0.01));
  CHECK(run["y.1"] == run["u.1"]);
  CHECK(run.trace("y.0").unit == "m");
  sense("sensor.quantiser", "'step': '1 deg'", "'1 m'").refused({"rad"});
}

TEST_CASE("a bias adds its offset") {
  const auto run = sense("sensor.bias", "'bias': [0.5, -1]", "[1, 2]").run(0.1);
  CHECK(elements(run, "y", 99) == List{1.5, 1});
}

TEST_CASE("a drifting bias has the variance drift^2 * t, whatever the rate") {
  const std::string sensors = fmt::format("[{}]", fmt::join(List(2000, 0), ","));
  for (const int rate : {1, 10}) {
    const auto run = sense("sensor.bias", "'bias': 7, 'drift': 0.5", sensors, rate).run(4.05);
    CHECK(elements(run, "y") == List(2000, 7));
    // Four standard errors of 2,000 walks.
    CHECK(std::abs(moment(elements(run, "y", 4 * rate), 2, 7) - 1) < 0.127);
  }
}

TEST_CASE("a bias's drift stops under hold and goes under reset") {
  const auto run = Circuit()
                       .constant("u", "1")
                       .pulse("hold", 0.01, 0.02)
                       .pulse("reset", 0.03, 0.031)
                       .add("y", "sensor.bias", "'bias': 2, 'drift': 1",
                            "'in': 'u.out', 'hold': 'hold.out', 'reset': 'reset.out'")
                       .run(0.04);
  CHECK(run["y"].at(19) == run["y"].at(9));
  CHECK(run["y"].at(29) != 3);
  CHECK(run["y"].at(30) == 3);
}

TEST_CASE("sensor noise is white and Gaussian about the input") {
  const auto run = sense("sensor.noise", "'std': [1, 2, 0]", "[0, 10, 4]").run(40);
  // Each bound is four standard errors of 40,000 samples.
  CHECK(std::abs(moment(run["y.0"], 4) - 3) < 0.2);
  CHECK(std::abs(kgtest::mean_product(run["y.0"], run["y.0"], 1)) < 0.02);
  CHECK(std::abs(moment(run["y.1"], 1) - 10) < 0.04);
  CHECK(std::abs(moment(run["y.1"], 2, 10) - 4) < 0.114);
  CHECK(run["y.2"] == run["u.2"]);
}

TEST_CASE("a dropout loses its share of samples, counts them and leaves the rest alone") {
  const auto run = Circuit()
                       .add("u", "source.ramp", "'unit': 'm'")
                       .add("y", "sensor.dropout", "'probability': 0.3", "'in': 'u.out'")
                       .run(10);
  const auto kept = static_cast<double>(run["y"].size());
  CHECK(std::abs(kept - 7000) < 4 * std::sqrt(10000 * 0.3 * 0.7));
  CHECK(run.counts.at("y.dropped") + run["y"].size() == 10000);
  CHECK(kgtest::worst_error(run.trace("y"), [](double t) { return t; }) == 0);
  CHECK(run.trace("y").unit == "m");
}

TEST_CASE("an outage covers from <= t < to, and either end may be open") {
  const auto survivors = [](const char* params) {
    return Circuit(1)
        .add("u", "source.ramp")
        .add("y", "sensor.dropout", params, "'in': 'u.out'")
        .run(5)["y"];
  };
  CHECK(survivors("") == List{0, 1, 2, 3, 4});
  CHECK(survivors("'from': 1, 'to': 3") == List{0, 3, 4});
  CHECK(survivors("'from': 2") == List{0, 1});
  CHECK(survivors("'to': 2") == List{2, 3, 4});
  sense("sensor.dropout", "'from': 2, 'to': 1", "0").refused({"the outage ends before it begins"});
}

TEST_CASE("an outage does not move the losses by chance") {
  auto times = sense("sensor.dropout", "'probability': 0.5", "0").run(0.2).trace("y").published;
  std::erase_if(times, [](std::int64_t time) { return time < 100'000'000; });
  CHECK(
      sense("sensor.dropout", "'probability': 0.5, 'to': 0.1", "0").run(0.2).trace("y").published ==
      times);
}

TEST_CASE("a dropout passes on a struct") {
  const auto run = Circuit()
                       .constant("gyro", "[0.1, 0.2, 0.3]")
                       .constant("accel", "[1, 2, 9]")
                       .add_unobserved("imu", "estimate.attitude", "",
                                       "'gyro': 'gyro.out', 'accel': 'accel.out'")
                       .output("u", "imu.orientation")
                       .add("y", "sensor.dropout", "'from': '3 ms'", "'in': 'imu.orientation'")
                       .run(0.005);
  for (const std::string field : {".w", ".z"}) {
    const List& sent = run["u" + field];
    CHECK(run["y" + field] == List(sent.begin(), sent.begin() + 3));
  }
}

TEST_CASE("a dropout does not repeat the samples of a slower sensor") {
  const auto run = Circuit()
                       .add("u", "source.ramp", "", "", "'rate': 10")
                       .add("y", "sensor.dropout", "", "'in': 'u.out'")
                       .run(1);
  CHECK(run.trace("y").published == run.trace("u").published);
}

}  // namespace
