// The drone's nodes alone, against closed forms and reference values.
#include <numeric>

#include "tests/nodes/robots/ndt_drone/runs.hpp"

namespace ndt_drone::test {
namespace {

/// A signal that keeps this value, which may be a struct: the wire's source never arrives.
std::string frozen(const std::string& wire, const std::string& value) {
  return fmt::format("{{'from': '{}', 'delay': '1000 s', 'initial': {}}}", wire, value);
}

/// A weightless body "body" that stays where it is put, and the sources "zero" and "zeros".
std::string still_body(const std::string& place, double yaw) {
  return constant("zero", "0") + constant("zeros", "[0, 0, 0]") +
         constant("off", "[0, 0, 0, 0, 0, 0, 0, 0]") + constant("upright", "[0, 0, 0, 0]") +
         fmt::format(R"(
    'idle': {{'type': 'ndt_drone.rotors', 'inputs': {{'speeds': 'off.out', 'tilts': 'upright.out'}}}},
    'body': {{'type': 'ndt_drone.body',
      'params': {{'start': {}, 'start_yaw': {}, 'mass': 1, 'inertia': [1, 1, 1], 'gravity': 0}},
      'inputs': {{'rotors': 'idle.wrench', 'arm_centre': 'zeros.out', 'battery': 'zero.out'}}}},)",
                     place, yaw);
}

TEST_CASE("the wall's estimate and the shared control give the reference values") {
  const Outcome outcome = run_nodes(
      50, 0.1,
      still_body("[-1, 0, 2]", 0) + constant("left", "1.12") + constant("right", "1.06") +
          constant("one", "1") + constant("rate", "-0.03") + constant("stick", "[1, 0, 0, 1]") + R"(
    'wall': {'type': 'ndt_drone.wall_estimate', 'inputs': {'left': 'left.out', 'right': 'right.out'}},
    'shared': {'type': 'ndt_drone.wall_control', 'inputs': {'pose': 'body.pose',
      'distance': 'wall.distance', 'bearing': 'wall.bearing', 'valid': 'wall.valid',
      'engaged': 'one.out', 'target_distance': 'one.out', 'target_rate': 'rate.out',
      'stick': 'stick.out', 'sticks_enabled': 'one.out'}})",
      "'x': 'wall.distance', 'psi': 'wall.bearing', 'v': 'shared.velocity', 'r': "
      "'shared.yaw_rate'");
  CHECK(agrees(outcome["x"].back(), 1.09));
  CHECK(agrees(outcome["psi"].back(), -0.197395560));
  CHECK(agrees(outcome["v.0"].front(), 0.084));
  // The sticks for forward and turn do nothing at the wall.
  CHECK(agrees(kg::hypot(outcome["v.0"].back(), outcome["v.1"].back()), 0.084));
  CHECK(agrees(outcome["r"].back(), -0.118437336));
}

TEST_CASE("the wall's filter has the reference step response, and starts afresh after a gap") {
  const kgtest::TempDir folder;
  Script script({"left", "right"});
  for (const char* side : {"left", "right"}) {
    script.set(0, side, 1).set(0.02, side, 2).set(1.1, side, 3);
  }
  script.set(1, "right", 4.5);
  const Outcome outcome = run_nodes(
      50, 2,
      script.node(folder) +
          fmt::format("'wall': {{'type': 'ndt_drone.wall_estimate', 'params': {{'max_age': "
                      "'1.2 s'}}, 'inputs': {{{}}}}}",
                      script.wires()),
      "'x': 'wall.distance', 'valid': 'wall.valid'");
  const std::array<double, 4> response{0, 0.0133592000, 0.0620863475, 0.146358153};
  for (std::size_t i = 0; i < response.size(); ++i) {
    CHECK(agrees(outcome["x"][i] - 1, response[i]));
  }
  CHECK(at(outcome, "valid", 1.08) == 0);
  CHECK(outcome["x"].size() == 95);
  CHECK(at(outcome, "x", 1.1) == 3);
}

TEST_CASE("the carriage gives the reference position, within its travel") {
  for (const auto& [centre, battery] :
       {std::pair{0.411680715, -0.152869184}, {0.6, -0.18}, {-0.1, 0.18}}) {
    const Outcome outcome =
        run_nodes(100, 0.01,
                  constant("arm", fmt::format("[{}, 1, 1]", centre)) +
                      "'c': {'type': 'ndt_drone.carriage', 'inputs': {'arm_centre': 'arm.out'}}",
                  "'x': 'c.position'");
    CHECK(agrees(outcome["x"][0], battery));
  }
}

TEST_CASE("the pose controller's first demand is its equation, worked out for a turned drone") {
  // It faces +y, so the world's x is its right; its target heading lies 0.1 rad further left.
  const Outcome outcome =
      run_nodes(200, 0.005,
                still_body("[0, 0, 2]", kg::pi / 2) + constant("goal", "[0.05, 0, 2]") +
                    constant("yaw", fmt::format("{}", kg::pi / 2 + 0.1)) + constant("push", "5") +
                    constant("tip", "[0.8, 0, -0.3]") + constant("spin", "[0.2, 0.1, 0]") + R"(
    'c': {'type': 'ndt_drone.pose_control', 'params': {'mass': 12, 'inertia': [0.55, 0.6, 0.9]},
      'inputs': {'target_position': 'goal.out', 'target_yaw': 'yaw.out', 'pose': 'body.pose',
        'velocity': 'zeros.out', 'angular_velocity': 'spin.out', 'push': 'push.out',
        'tip': 'tip.out'}})",
                "'w': 'c.demand'");
  CHECK(agrees(outcome["w.force.0"][0], 5));
  CHECK(agrees(outcome["w.force.1"][0], -12 * (25 + 20 * 0.005) * 0.05));
  CHECK(agrees(outcome["w.force.2"][0], 12 * 9.81));
  CHECK(agrees(outcome["w.torque.0"][0], -0.55 * 11 * 0.2));
  CHECK(agrees(outcome["w.torque.1"][0], -0.6 * 11 * 0.1 - 0.3 * 5));
  CHECK(agrees(outcome["w.torque.2"][0],
               0.9 * (50 + 60 * 0.005) * std::sin(0.1) + 0.2 * 0.1 * (0.6 - 0.55)));
}

TEST_CASE("the body falls, tips under its arm, and stands on the floor") {
  const Outcome outcome =
      run_nodes(1000, 2, still_body("[0, 0, 1]", 0) + constant("arm", "[0.3, 0, -0.4]") + R"(
    'b': {'type': 'ndt_drone.body', 'params': {'start': [0, 0, 5], 'mass': 12, 'inertia': [0.55, 0.6, 0.9]},
      'inputs': {'rotors': 'idle.wrench', 'arm_centre': 'arm.out', 'battery': 'zero.out'}})",
                "'z': 'b.pose.position.2', 'pitch': 'b.attitude.1', "
                "'grounded': 'b.grounded'");
  CHECK(std::abs(outcome["z"][500] - (5 - 9.81 * 0.25 / 2)) < 0.003);
  const double tipping = (1.5 * 0.3 - 1.75 * 0.2) * 9.81 / 0.6;
  CHECK(outcome["pitch"][200] == doctest::Approx(tipping * 0.04 / 2).scale(0).epsilon(0.01));
  CHECK(outcome["z"].back() == 0.6);
  CHECK(outcome["grounded"].back() == 1);
}

TEST_CASE("a tumbling body keeps its angular momentum") {
  const Outcome outcome = run_nodes(5000, 2, still_body("[0, 0, 1]", 0) + R"(
    'kick': {'type': 'source.step', 'params': {'at': 0.01, 'before': [100, 200, 50], 'after': [0, 0, 0]}},
    'b': {'type': 'ndt_drone.body', 'params': {'start': [0, 0, 5], 'mass': 1, 'inertia': [0.4, 0.6, 0.9], 'gravity': 0},
      'inputs': {'rotors': 'idle.wrench', 'arm_centre': 'zeros.out', 'battery': 'zero.out', 'gust_torque': 'kick.out'}})",
                                    "'q': 'b.pose.orientation', 'w': 'b.angular_velocity'");
  const auto momentum = [&](std::size_t i) {
    return rotate({outcome["q.w"][i], outcome["q.x"][i], outcome["q.y"][i], outcome["q.z"][i]},
                  {0.4 * outcome["w.0"][i], 0.6 * outcome["w.1"][i], 0.9 * outcome["w.2"][i]});
  };
  CHECK(norm(momentum(100)) > 2);
  CHECK(norm(momentum(9999) - momentum(100)) < 0.01);
  CHECK(std::abs(outcome["w.1"][9999] - outcome["w.1"][100]) > 0.5);
}

TEST_CASE("the wall pushes back on a probe by its depth, and turns the body by the lever") {
  // The probe points along the body's x, 4 mm deep in the wall.
  const std::string tip =
      frozen("body.pose",
             "{'position': [0.804, 0, -0.3], 'orientation': {'w': 0.7071067811865476, 'x': 0, 'y': "
             "0.7071067811865476, 'z': 0}}");
  const auto touch = [&](const std::string& place) {
    return run_nodes(
        200, 0.02,
        still_body(place, 0) +
            fmt::format(
                "'w': {{'type': 'ndt_drone.wall', 'inputs': {{'pose': 'body.pose', 'tip': {}}}}}",
                tip),
        "'f': 'w.normal_force', 'tool': 'w.tool_force', 'body': 'w.reaction'");
  };
  const Outcome outcome = touch("[-0.8, 0, 2]");
  CHECK(agrees(outcome["f"].back(), 4));
  CHECK(agrees(outcome["tool.2"].back(), -4));
  CHECK(agrees(outcome["body.force.0"].back(), -4));
  CHECK(agrees(outcome["body.torque.1"].back(), 0.3 * 4));
  for (const char* beside : {"[-0.81, 0, 2]", "[-0.8, 4.1, 2]", "[-0.8, 0, 6.4]", "[1, 0, 2]"}) {
    CHECK(touch(beside)["f"].back() == 0);
  }
}

TEST_CASE("range sensors read along their beams, and say nothing without a wall in their span") {
  const auto look = [](const std::string& place, double yaw) {
    return run_nodes(50, 0.02, still_body(place, yaw) + R"(
      'r': {'type': 'ndt_drone.range_sensor', 'params': {'mount': [0, 0.15, 0], 'std': 0},
            'inputs': {'pose': 'body.pose'}})",
                     "'r': 'r.range'")["r"];
  };
  CHECK(agrees(look("[-2, 0, 2]", 0.5).at(0), 2 / std::cos(0.5) + 0.15 * std::tan(0.5)));
  CHECK(look("[-4.1, 0, 2]", 0).empty());
  CHECK(look("[-2, 0, 2]", 3).empty());
  CHECK(look("[-2, 3.9, 2]", 0).empty());
  CHECK(look("[1, 0, 2]", 3).empty());
}

TEST_CASE("gusts have their standard deviation and their correlation time") {
  const Outcome outcome =
      run_nodes(10, 4000, "'g': {'type': 'ndt_drone.gusts'}", "'f': 'g.force.1'");
  const std::vector<double>& f = outcome["f"];
  const double power = std::inner_product(f.begin(), f.end(), f.begin(), 0.0);
  CHECK(std::abs(std::sqrt(power / static_cast<double>(f.size())) - 0.6) < 0.025);
  CHECK(std::abs(std::inner_product(f.begin() + 10, f.end(), f.begin(), 0.0) / power -
                 std::exp(-1)) < 0.04);
}

TEST_CASE("the target of a drone that is held back stays on its leash, whatever the stick") {
  const Outcome outcome = run_nodes(100, 5,
                                    still_body("[-2, 0, 2]", kg::pi / 2) + constant("one", "1") +
                                        constant("stick", "[1e9, 0, 0, 0]") + R"(
    'shared': {'type': 'ndt_drone.wall_control', 'inputs': {'pose': 'body.pose', 'valid': 'zero.out',
      'engaged': 'zero.out', 'target_distance': 'one.out', 'stick': 'stick.out',
      'sticks_enabled': 'one.out'}})",
                                    "'p': 'shared.position', 'v': 'shared.velocity'");
  CHECK(agrees(outcome["v.1"][24], 0.25));
  CHECK(agrees(outcome["v.1"].back(), 0.5));
  CHECK(agrees(outcome["p.1"].back(), 0.3));
}

TEST_CASE("a stick that is not finite counts as centred, and such a demand gives no command") {
  const Outcome outcome = run_nodes(
      100, 1, still_body("[-2, 0, 2]", 0) + constant("one", "1") + constant("huge", "1e300") + R"(
    'wild': {'type': 'math.gain', 'params': {'gain': 1e300}, 'inputs': {'in': 'huge.out'}},
    'stick': {'type': 'math.pack', 'inputs': {'in': ['wild.out', 'one.out', 'wild.out', 'wild.out']}},
    'shared': {'type': 'ndt_drone.wall_control', 'inputs': {'pose': 'body.pose', 'valid': 'zero.out',
      'engaged': 'zero.out', 'target_distance': 'one.out', 'stick': 'stick.out',
      'sticks_enabled': 'one.out'}},
    'c': {'type': 'ndt_drone.pose_control', 'params': {'mass': 12, 'inertia': [1, 1, 1]},
      'inputs': {'target_position': 'shared.position', 'pose': 'body.pose', 'velocity': 'zeros.out',
        'angular_velocity': 'zeros.out', 'push': 'wild.out'}},
    'a': {'type': 'ndt_drone.allocator', 'inputs': {'demand': 'c.demand'}})",
      "'v': 'shared.velocity', 'r': 'shared.yaw_rate', 'speeds': 'a.speeds'");
  CHECK(peak(outcome["v.0"]) + peak(outcome["v.2"]) + peak(outcome["r"]) == 0);
  CHECK(agrees(outcome["v.1"].back(), 0.5));
  CHECK(outcome["speeds.0"].empty());
  CHECK(outcome.says("not finite"));
}

TEST_CASE("the pose controller limits its error and its integral, and obeys hold and reset") {
  const kgtest::TempDir folder;
  Script script({"hold", "reset"});
  script.set(0.5, "hold", 1).set(1, "hold", 0).set(5, "reset", 1);
  const Outcome outcome =
      run_nodes(100, 6,
                script.node(folder) + still_body("[0, 0, 2]", 0) + constant("goal", "[7, 0, 2]") +
                    fmt::format(R"(
    'c': {{'type': 'ndt_drone.pose_control', 'params': {{'mass': 1, 'inertia': [1, 1, 1]}},
      'inputs': {{'target_position': 'goal.out', 'pose': 'body.pose', 'velocity': 'zeros.out',
        'angular_velocity': 'zeros.out', {}}}}})",
                                script.wires()),
                "'f': 'c.demand.force.0'");
  CHECK(agrees(at(outcome, "f", 0.99), 25 * 0.1 + 20 * 0.1 * 0.5));
  CHECK(agrees(at(outcome, "f", 4.9), 25 * 0.1 + 20 * 0.25));
  CHECK(agrees(at(outcome, "f", 5.9), 25 * 0.1));
}

}  // namespace
}  // namespace ndt_drone::test
