#include "nodes/robots/crane/curve.hpp"

#include "tests/nodes/robots/crane/fixtures.hpp"

namespace crane::test {
namespace {

std::vector<double> axis_of(const Motion& m, std::size_t axis) {
  return {m.position[axis], m.velocity[axis], m.acceleration[axis], m.jerk[axis], m.snap[axis]};
}

/// The first axis starts at rest, and the second in motion.
Curve reference_curve() {
  return curve_to_rest({{0, 0.2}, {0, 0.2}, {0, 0.1}, {0, -0.5}, {0, 1}}, {0.18, 0.3}, horizon);
}

TEST_CASE("the curve matches the reference values") {
  const Trajectory path(reference_curve());
  check_close(axis_of(path.at(0.5), 0),
              {0.0260722451, 0.184362140, 0.737448560, -0.737448560, -22.1234568});
  check_close(axis_of(path.at(0.6), 1),
              {0.301726272, 0.0695692800, -0.457977600, 0.465888000, 8.30901333});
}

TEST_CASE("the curve begins with the motion it was given, and rests at the target") {
  const Trajectory path(reference_curve());
  check_close(axis_of(path.at(0), 1), {0.2, 0.2, 0.1, -0.5, 1});
  check_close(axis_of(path.at(horizon - 1e-12), 1), {0.3, 0, 0, 0, 0});
  CHECK(axis_of(path.at(100), 1) == std::vector<double>{0.3, 0, 0, 0, 0});
}

TEST_CASE("halves and the acceleration curve trace the whole curve") {
  const Curve curve = reference_curve();
  const Trajectory whole(curve);
  const auto [first, second] = halves(curve);
  const Trajectory bends(Curve{{acceleration(curve, 0), acceleration(curve, 1)}, horizon});
  for (const double time : {0.0, 0.2, 0.7}) {
    for (const std::size_t axis : {0, 1}) {
      check_close(axis_of(Trajectory(first).at(time), axis), axis_of(whole.at(time), axis));
      check_close(axis_of(Trajectory(second).at(time), axis), axis_of(whole.at(0.75 + time), axis));
      check_close({bends.at(2 * time).position[axis]}, {whole.at(2 * time).acceleration[axis]});
    }
  }
}

}  // namespace
}  // namespace crane::test
