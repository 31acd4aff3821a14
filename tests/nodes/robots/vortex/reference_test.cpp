// The equations, against values worked out apart from this code, and against geometry.
#include <cmath>
#include <kinegraph/random.hpp>

#include "nodes/robots/vortex/aim.hpp"
#include "nodes/robots/vortex/forces.hpp"
#include "tests/nodes/robots/vortex/runs.hpp"
#include "tests/support/circuit.hpp"

namespace vortex::test {
namespace {

constexpr double design_weight = 2.45 * 9.81;

kgtest::Outcome forces_at(double roll, double pitch, const char* calibration = "") {
  return kgtest::Circuit(100)
      .constant("attitude", fmt::format("[{}, {}]", roll, pitch))
      .constant("cells", "[16, 17]")
      .add_unobserved("need", "vortex.critical", "'mass': 2.45, 'friction': 0.8",
                      "'attitude': 'attitude.out'")
      .add_unobserved("have", "vortex.load_cells", fmt::format("'fan_mass': 0.45{}", calibration),
                      "'attitude': 'attitude.out', 'cells': 'cells.out'")
      .add_unobserved("lead", "vortex.adhesion", "'fan_force': 88",
                      "'reference': 'need.reference', 'suction': 'have.suction'")
      .output("critical", "need.critical")
      .output("reference", "need.reference")
      .output("suction", "have.suction")
      .output("throttle", "lead.feedforward")
      .run(3);
}

/// A plant without noise, on its own from the start, with constant commands.
kgtest::Outcome plant_with(double suction, const char* wheels, const std::string& params) {
  return kgtest::Circuit(200)
      .constant("one", "1")
      .constant("wheels", wheels)
      .add_unobserved("plant", "vortex.plant",
                      fmt::format("'mass': 2.45, 'fan_mass': 0.45, 'friction': 0.8, 'track': 0.26, "
                                  "'fan_noise': 0, 'wheel_noise': 0, 'fan_force': {}, {}",
                                  suction, params),
                      "'fan': 'one.out', 'wheels': 'wheels.out', 'let_go': 'one.out'")
      .output("is", "plant.state")
      .output("cells", "plant.cells")
      .run(1.001);
}

TEST_CASE("the critical force, its reference and the throttle have their known values") {
  struct Row {
    double roll;
    double pitch;
    double critical;
    double reference;
  };
  for (const Row& row :
       {Row{kg::pi, 0, 24.0345, 36.05175}, Row{kg::pi / 2, 0, 30.043125, 45.0646875},
        Row{1, -0.7, 17.4256924, 26.1385386}, Row{0.3, 0.2, 0, 16}, Row{kg::pi, kg::pi, 0, 16}}) {
    const kgtest::Outcome outcome = forces_at(row.roll, row.pitch);
    CHECK(outcome["critical"].front() == near(row.critical));
    CHECK(outcome["reference"].back() == near(row.reference));
  }
  CHECK(forces_at(kg::pi, 0)["throttle"].back() == near(0.640061698));
  CHECK(forces_at(kg::pi / 2, 0)["throttle"].back() == near(0.715610733));
  CHECK(std::acos(down_from({1, -0.7})[2]) == near(1.14478053));
  CHECK(std::acos(down_from({0.3, 0.2})[2]) == near(0.358872655));
  CHECK(down_from({kg::pi, kg::pi})[2] == near(1));
}

TEST_CASE("the load cells are calibrated, and the fan's weight is taken off") {
  CHECK(forces_at(2.5, 0.3)["suction"].front() == near(36.3786894));
  // 2 (16 - 1) + 0.5 (17 + 3) = 40, in place of 33.
  CHECK(forces_at(2.5, 0.3, ", 'zero': [1, -3], 'scale': [2, 0.5]")["suction"].front() ==
        near(43.3786894));
}

TEST_CASE("the critical force depends on the tilt alone, and leaves no margin") {
  kg::Random random(1);
  for (int i = 0; i < 2000; ++i) {
    const double tilt = random.uniform(-kg::pi, kg::pi);
    const Vec2 attitude = attitude_on(kg::sincos(tilt), kg::sincos(random.uniform(-4, 4)));
    const double force = critical_force(down_from(attitude), design_weight, 0.8);
    // The friction cone, as a single sine.
    const double expected =
        design_weight * std::hypot(1, 0.8) / 0.8 * std::sin(std::abs(tilt) - std::atan(0.8));
    REQUIRE(std::abs(force - std::max(expected, 0.0)) < 1e-7);
    const double margin = grip_of(force, kg::sincos(tilt), design_weight, 0.8).margin;
    REQUIRE((expected > 0 ? std::abs(margin) < 1e-7 : margin >= 0));
  }
  CHECK(std::isnan(critical_force(down_from({NAN, 0}), design_weight, 0.8)));
}

TEST_CASE("guidance aims at a point ahead on its leg, forwards and backwards") {
  const Progress forwards({0, 0}, {1, 0}, {0.4, 0.003});
  CHECK(forwards.remaining == near(0.6));
  CHECK(forwards.aim(0.05) == near(-0.0599281551));
  CHECK(heading_error(forwards.aim(0.05), 0.02, 1) == near(-0.0799281551));

  const Progress backwards({1.05, 0.025}, {-0.45, 0.075}, {0.5, 0.045});
  CHECK(backwards.remaining == near(0.950472107));
  CHECK(backwards.aim(0.05) == near(3.14157417));
  CHECK(heading_error(backwards.aim(0.05), 0.01, -1) == near(-0.0100184826));
  CHECK(wrap(-kg::pi) == kg::pi);
}

TEST_CASE("on a cylinder the attitude follows the arc") {
  const kgtest::Outcome outcome = plant_with(
      60, "[0, 0]", "'start': [2, 5], 'heading': 0.5, 'tilt': 0, 'downhill': 0, 'radius': 1");
  const Vec2 attitude{outcome["is.attitude.0"].back(), outcome["is.attitude.1"].back()};
  CHECK(attitude[0] == near(2.33296915));
  CHECK(attitude[1] == near(0.923941983));
  CHECK(critical_force(down_from(attitude), design_weight, 0.8) == near(37.3200174));
  CHECK(outcome["cells.0"].back() + outcome["cells.1"].back() ==
        near(60 + 0.45 * 9.81 * std::cos(2.0)));
}

TEST_CASE("on a wall the robot creeps down as it rolls") {
  const kgtest::Outcome outcome =
      plant_with(45, "[0.06, 0.06]", "'start': [0, 0], 'tilt': '90 deg', 'left_grip': 1");
  CHECK(grip_of(45, kg::sincos(kg::pi / 2), design_weight, 0.8).normal == near(45));
  CHECK(outcome["is.margin"].back() == near(14.956875));
  CHECK(at(outcome, "is.position.0", 1) == near(0.06));
  CHECK(at(outcome, "is.position.1", 1) == near(-0.001201725));
}

TEST_CASE("unequal wheels drive an arc, which the skid widens") {
  const kgtest::Outcome outcome = plant_with(16, "[0.1, 0.2]", "'start': [0, 0], 'tilt': 0");
  const double turn = (0.2 - 0.098) / (1.3 * 0.26);
  CHECK(at(outcome, "is.heading", 1) == near(turn));
  CHECK(std::abs(at(outcome, "is.position.1", 1) - 0.149 / turn * (1 - std::cos(turn))) < 1e-8);
}

TEST_CASE("with too little suction the robot slides down a wall, and drops from a ceiling") {
  const kgtest::Outcome wall = plant_with(30, "[0, 0]", "'start': [0, 0], 'tilt': '90 deg'");
  CHECK(wall["is.detached"].front() == 1);
  CHECK(at(wall, "is.position.1", 0.5) == near(-(9.81 - 0.64 * 30 / 2.45) * 0.5 * 0.5 / 2));
  CHECK(wall["is.gap"].back() == 0);

  const kgtest::Outcome ceiling = plant_with(0, "[0, 0]", "'start': [0, 0], 'tilt': '180 deg'");
  CHECK(at(ceiling, "is.gap", 0.2) == near(9.81 * 0.2 * 0.2 / 2));
  CHECK(ceiling["is.gap"].back() < 0.52);
  CHECK(plant_with(30.1, "[0, 0]", "'start': [0, 0], 'tilt': '90 deg'")["is.detached"].back() == 0);
}

}  // namespace
}  // namespace vortex::test
