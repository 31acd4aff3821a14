// The simulated body, hand and tube.
#include "nodes/robots/ames/dynamics.hpp"
#include "nodes/robots/ames/hand_motion.hpp"
#include "tests/nodes/robots/ames/fixtures.hpp"
#include "tests/nodes/robots/ames/runs.hpp"

namespace ames::test {
namespace {

TEST_CASE("the spring pulls a displaced body back as known, and never pushes") {
  const Suspension model{2, {0.05, 0.05, 0.09}, 25, 1.2, 0.2, 0.01};
  CHECK(model.anchor_height() == doctest::Approx(1.9848));
  Body body;
  CHECK(acceleration_of(model, body, {}).norm() < 1e-14);
  set_part(body.numbers, 0, {0.1, -0.2, 0.05});
  expect_digits(acceleration_of(model, body, {}), {-0.479852309, 0.959704619, -0.525817517});
  set_part(body.numbers, 0, {0, 0, 1});
  expect_digits(acceleration_of(model, body, {}), {0, 0, -9.81});
}

TEST_CASE("without damping, a swinging and tumbling body keeps its energy and its momentum") {
  const Suspension model{2, {0.04, 0.06, 0.09}, 25, 1.2, 0, 0};
  const auto energy = [&](const Body& body) {
    const double stretch = gap(body.position(), {0, 0, model.anchor_height()}) - 1.2;
    return body.velocity().squaredNorm() + 12.5 * stretch * stretch + 2 * 9.81 * body.position()[2];
  };
  const auto momentum = [&](const Body& body) -> Vector3 {
    const Vector3 own = spatial::vector(model.inertia).cwiseProduct(body.rate());
    return spatial::rotation(body.orientation()) * own;
  };
  const Body start{{0.3, -0.2, 0.1, 0.2, 0.4, 0, 1, 3, -2, 1, 0, 0, 0}};
  Body body = start;
  for (int step = 0; step < 1000; ++step) {
    body = advanced(model, body, {}, 0.005);
  }
  CHECK(gap(body.rate(), start.rate()) > 0.5);
  CHECK(std::abs(energy(body) - energy(start)) < 1e-8);
  CHECK(gap(momentum(body), momentum(start)) < 1e-8);
}

TEST_CASE("a thruster lags, keeps to its limit, and lifts the body against its spring") {
  const kgtest::Outcome outcome = passed(run_text(R"({"kinegraph": 1, "rate": 50, "duration": "5 s",
    "nodes": {
      "command": {"type": "source.constant", "params": {"value": "9 N"}},
      "plant": {"type": "ames.plant", "inputs": {"command": "command.out"}, "params": {"max": 5,
          "linear_damping": 14, "thrusters": [{"position": [0, 0, 0], "direction": [0, 0, 1]}]}}},
    "outputs": {"thrust": "plant.thrust", "z": "plant.pose.position.2", "felt": "plant.accelerometer.2"}})"));
  CHECK(outcome["thrust"][3] == doctest::Approx(5 * (1 - kg::exp(-2))));
  CHECK(outcome["z"].back() == doctest::Approx(5.0 / 25));
  CHECK(outcome["felt"].back() == doctest::Approx(9.81));
}

TEST_CASE("the hand's rates and accelerations are the derivatives of its motions") {
  const auto motion = [](double t) {
    return least_jerk(0.03, 0.3, t) + swaying(0.03, 0.4, t) + following({0.1, -0.2, 3}, 1, 0.2, t);
  };
  for (const double t : {0.01, 0.1, 0.25, 0.4}) {
    CHECK(motion(t).rate ==
          doctest::Approx((motion(t + 1e-6).value - motion(t - 1e-6).value) / 2e-6));
    CHECK(motion(t).acceleration ==
          doctest::Approx((motion(t + 1e-6).rate - motion(t - 1e-6).rate) / 2e-6));
  }
  CHECK(least_jerk(0.03, 0.3, 0.15).value == doctest::Approx(0.015));
  CHECK(swaying(0.03, 0.5, 1).value == doctest::Approx(0.03));
  const Course halfway = following({}, 1, 0.2, 0.1);
  CHECK(following(halfway, 1, 0.2, 0.1).value == doctest::Approx(1 - 2.5 / kg::exp(1)));
}

TEST_CASE("a recorded optical pose becomes a scaled offset of the hand") {
  const kgtest::TempDir folder;
  // The camera looks along the world's z. It moves forward, right and down, and pans right by 0.2.
  const auto play = [&](const std::string& rows) {
    return kgtest::run_file(
        graph_path("scenarios/recorded_hand.json"),
        {.sets = {"file=" + folder.write("hand.txt", rows), "shift_scale=0.5", "turn_scale=0.25"}});
  };
  const kgtest::Outcome outcome =
      play("5 1 1 1 0 0 0 1\n5.01 1.2 1.4 1.6 0 0.0998334 0 0.9950042\n");
  const Six expected{0.3, -0.1, -0.2, 0, 0, -0.05};
  for (std::size_t i = 0; i < 6; ++i) {
    CHECK(outcome[fmt::format("hand.{}", i)].back() == doctest::Approx(expected[i]));
  }
  CHECK(play("5 1 1 1 0 0 0 0\n6 1 1 1 0 0 0 1\n").says("no unit quaternion"));
}

TEST_CASE("the beam passes the tube only while it is inside at both ends") {
  // The hand serves as a body. It starts 1 m above the mouth, and leaves 14 mm of room at the exit.
  const auto aim = [](const std::string& move) {
    return passed(run_text(R"({"kinegraph": 1, "rate": 100, "duration": "3 s", "nodes": {
        "body": {"type": "ames.hand", "params": {"range": 1, "moves": [{"at": 1, "duration": 0.01, "by": )" +
                           move + R"(}]}},
        "tube": {"type": "ames.tube", "inputs": {"body": "body.pose"},
                 "params": {"mouth": [-1, 0, -1], "exit": [-1, 0.001, -2], "bore": 0.03, "dwell": 2}}},
        "outputs": {"done": "tube.done", "streak": "tube.streak"}})"));
  };
  CHECK(aim("[0, 0.0149, 0, 0, 0, 0]")["streak"].back() == doctest::Approx(2.99));
  CHECK(aim("[0, 0, 0, 0.0079, 0, 0]")["done"].back() == 1);
  for (const char* miss : {"[0, 0.0151, 0, 0, 0, 0]", "[0, 0, 0, 0.0081, 0, 0]",
                           "[0, 0, 0, 3.14159265, 0, 0]", "[0, 0, -3, 0, 0, 0]"}) {
    CHECK(aim(miss)["done"].back() == 0);
  }
}

}  // namespace
}  // namespace ames::test
