#include <filesystem>

#include "tests/nodes/mujoco/bench.hpp"

namespace physics_test {
namespace {

/// As a process of its own, which MuJoCo could end or litter.
void expect(const Trial& trial, int status, const std::string& text) {
  const kgtest::Desk desk;
  const kgtest::Finished finished = desk.run({"run", trial.write(desk)});
  INFO(trial.model, "\n", trial.params, "\n", finished.err);
  CHECK(finished.status == status);
  CHECK(contains(finished.err, "\"robot\""));
  CHECK(contains(finished.err, text));
  CHECK(std::distance(std::filesystem::directory_iterator(desk.path()), {}) == 2);
}

/// Balls that land on a floor after 0.3 s.
std::string hail(const std::string& size) {
  std::string balls;
  for (int i = 0; i < 8; ++i) {
    balls += fmt::format(R"(<body pos="{} 0 0.5"><freejoint/><geom size="0.05"/></body>)", i);
  }
  return fmt::format(
      R"(<mujoco><size {}/><worldbody><geom type="plane" size="9 9 1"/>{}</worldbody></mujoco>)",
      size, balls);
}

}  // namespace

TEST_CASE("a bad model is refused with MuJoCo's own message") {
  expect({.model = "<mujoco>\n<worldbody>"}, 2, "XML parse error");
  expect({.model = ""}, 2, "model.xml");
  expect({.model = slider("<sensors/>")}, 2, "unrecognized element");
  expect({.model = slider(R"(<actuator><motor joint="nail"/></actuator>)")}, 2,
         "unknown transmission target 'nail'");
  expect({.model = slider(R"(<include file="gone.xml"/>)")}, 2, "gone.xml");
  expect({.model = slider(R"(<include file="model.xml"/>)")}, 2, "already included");
  expect({.model = slider(R"(<asset><mesh file="gone.stl"/></asset>)")}, 2, "gone.stl");
  expect({.model = slider(R"(<size nstack="2"/>)")}, 2, "Stack overflow");
  expect({.model = slider(R"(<option timestep="0"/>)")}, 2, "timestep must be");
  expect({.model = slider(R"(<option timestep="1e-12"/>)")}, 2, "over a million");
  const Outcome missing = Trial{.model = ""}.run({.sets = {"robot.model=gone.xml"}});
  CHECK(missing.status == 2);
  CHECK(missing.says("cannot read"));
}

TEST_CASE("parameters that do not fit the model are refused") {
  const auto refuses = [](const char* params, const char* text) {
    expect({.model = slider(R"(<keyframe><key name="home"/></keyframe>)"), .params = params}, 2,
           text);
  };
  refuses(R"("keyframe": "away")", R"(no keyframe "away"; it has "home")");
  refuses(R"("start": [{"joint": "nail"}])", R"(no joint "nail"; it has "rail")");
  refuses(R"("start": [{"joint": "rail", "angle": 1}])",
          "has no angle, only position and velocity");
  refuses(R"("start": [{"joint": "rail", "position": [1, 2]}])", "takes 1 for its position");
  refuses(R"("masses": [{"body": "brick", "mass": 1}])", R"(no body "brick")");
  refuses(R"("masses": [{"body": "world", "mass": 1}])", "has no mass");
}

TEST_CASE("where MuJoCo would start afresh, drop contacts or exit, the run ends in a fault") {
  expect({.model = R"(<mujoco><worldbody><body><joint name="spring" type="slide" stiffness="1e8"/>
      <geom size="0.1"/></body></worldbody></mujoco>)"},
         3, "The simulation is unstable. That is the joint \"spring\"");
  expect({.model = slider(pushed), .inputs = R"("push": "u.out")", .command = "1e30"}, 3,
         "huge value in CTRL");
  expect({.model = hail(R"(nconmax="4")")}, 3, "nconmax");
  expect({.model = hail(R"(njmax="8")")}, 3, "njmax");
  expect({.model = hail(R"(nstack="1500")")}, 3, "MuJoCo: Stack overflow");
}

TEST_CASE("a control that is not finite is a fault that names its actuator") {
  const kgtest::TempDir folder;
  folder.write("m.xml", slider(pushed));
  const Outcome run = kgtest::run_file(folder.write("g.json", R"({
      "kinegraph": 1, "rate": 100, "duration": 1, "nodes": {
      "u": {"type": "source.step", "params": {"at": 0.5, "after": 1e300}},
      "square": {"type": "math.multiply", "inputs": {"a": "u.out", "b": "u.out"}},
      "robot": {"type": "sim.mujoco", "params": {"model": "m.xml"}, "inputs": {"ctrl": "square.out"}}},
      "outputs": {"v": "robot.v"}})"));
  CHECK(run.status == 3);
  CHECK(run.says("the control of \"push\" is not finite"));
  CHECK(run["v"].size() == 50);
}

TEST_CASE("no output file replaces the model") {
  const kgtest::Desk desk;
  const Trial trial{.model = slider(pushed), .outputs = {"x"}};
  CHECK(desk.run({"run", trial.write(desk), "--csv", "model.xml"}).status == 2);
  CHECK(desk.read("model.xml") == trial.model);
}

}  // namespace physics_test
