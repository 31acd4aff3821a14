// Against closed forms, and against MuJoCo's own loop.
#include <mujoco/mujoco.h>

#include <kinegraph/math.hpp>
#include <numeric>

#include "tests/nodes/mujoco/bench.hpp"

namespace physics_test {

TEST_CASE("the sensors give the state at their own instant, whatever the rate and timestep") {
  for (const double rate : {29.97, 100.0, 300.0, 500.0, 1300.0}) {
    INFO(rate);
    const Outcome run = Trial{.model = slider(pushed),
                              .outputs = {"x", "v", "a", "t", "qpos", "qvel"},
                              .inputs = R"("push": "u.out")",
                              .rate = rate}
                            .run();
    CHECK(error_of(run, "x", [](double t) { return 0.75 * t * t; }) < 1e-12);
    CHECK(error_of(run, "v", [](double t) { return 1.5 * t; }) < 1e-12);
    CHECK(error_of(run, "a.0", [](double) { return 1.5; }) < 1e-12);
    CHECK(error_of(run, "a.2", [](double) { return gravity; }) < 1e-12);
    CHECK(error_of(run, "t", [](double t) { return t; }) < 1e-15);
    CHECK(run["qpos"] == run["x"]);
    CHECK(run["qvel"] == run["v"]);
    CHECK(run.trace("x").measured == run.trace("x").published);
  }
}

TEST_CASE("a period is cut into the fewest equal steps that are no longer than the timestep") {
  // Semi-implicit Euler with the step h gives x = a t (t + h) / 2.
  struct Case {
    double rate;
    const char* params;
    double step;
  };
  for (const Case& one : {Case{100, "", 0.002}, Case{200, "", 0.005 / 3}, Case{1000, "", 0.001},
                          Case{100, R"("timestep": "4 ms")", 0.01 / 3},
                          Case{300, R"("timestep": "= 1 s / 300")", 1.0 / 300}}) {
    INFO(one.rate);
    const Outcome run = Trial{.model = slider(R"(<actuator><motor joint="rail"/></actuator>)"),
                              .outputs = {"qpos"},
                              .params = one.params,
                              .inputs = R"("ctrl": "u.out")",
                              .rate = one.rate}
                            .run();
    CHECK(error_of(run, "qpos", [&](double t) { return 0.75 * t * (t + one.step); }) < 1e-9);
  }
}

TEST_CASE("a command on a delayed wire acts from the instant at which it was given") {
  const kgtest::TempDir folder;
  folder.write("m.xml", slider(pushed));
  const Outcome run = kgtest::run_file(folder.write("g.json", R"({
      "kinegraph": 1, "rate": 100, "duration": 1, "nodes": {
      "u": {"type": "source.step", "params": {"at": 0.5, "after": "4 N"}},
      "robot": {"type": "sim.mujoco", "params": {"model": "m.xml"},
                "inputs": {"push": {"from": "u.out", "delay": true}}}},
      "outputs": {"v": "robot.v"}})"));
  CHECK(error_of(run, "v", [](double t) { return 2 * std::max(t - 0.5, 0.0); }) < 1e-12);
}

TEST_CASE("a pendulum swings at its own frequency from the angle that the graph gives") {
  const Outcome run = Trial{.model = R"(<mujoco><option integrator="RK4"/><worldbody><body>
      <joint name="pivot" axis="0 1 0"/><geom size="0.1" pos="0 0 -1"/></body></worldbody></mujoco>)",
                            .outputs = {"qpos"},
                            .params = R"("start": [{"joint": "pivot", "angle": "1 mrad"}])",
                            .duration = 3}
                          .run();
  const double omega = std::sqrt(gravity / (1 + 0.4 * 0.1 * 0.1));
  CHECK(error_of(run, "qpos", [&](double t) { return 1e-3 * std::cos(omega * t); }) < 1e-9);
}

TEST_CASE("a thrown ball flies a parabola, and its quaternion turns with its spin") {
  const Outcome run = Trial{.model = R"(<mujoco><option integrator="RK4"/><worldbody>
      <body name="ball"><freejoint name="flight"/><geom size="0.1"/></body></worldbody><sensor>
      <framepos name="p" objtype="body" objname="ball"/>
      <framequat name="q" objtype="xbody" objname="ball"/></sensor></mujoco>)",
                            .outputs = {"p", "q"},
                            .params = R"("start": [{"joint": "flight", "position": [0, 0, "2 m"],
      "rotation": [1, 0, 0, 1], "velocity": [1, 0, 3], "angular_velocity": [0, 0, 1]}])"}
                          .run();
  CHECK(error_of(run, "p.0", [](double t) { return t; }) < 1e-12);
  CHECK(error_of(run, "p.2", [](double t) { return 2 + 3 * t - gravity * t * t / 2; }) < 1e-12);
  CHECK(error_of(run, "q.z", [](double t) { return std::sin(kg::pi / 4 + t / 2); }) < 1e-9);
}

TEST_CASE("a keyframe gives the state and the unwired controls, and the graph may amend it") {
  const std::string model = slider(std::string(pushed) + R"(<keyframe><key qpos="7"/>
      <key name="moving" time="5" qpos="1" qvel="2" ctrl="4"/></keyframe>)");
  const auto run = [&](const char* params) {
    return Trial{.model = model, .outputs = {"x", "t"}, .params = params}.run();
  };
  const Outcome moving = run(R"("keyframe": "moving")");
  CHECK(error_of(moving, "x", [](double t) { return 1 + 2 * t + t * t; }) < 1e-12);
  CHECK(moving["t"].front() == 0);
  CHECK(run(R"("keyframe": "key_0")")["x"].back() == 7);
  CHECK(run("")["x"].back() == 0);
  const Outcome amended = run(R"("keyframe": "moving", "masses": [{"body": "block", "mass": 4}],
      "start": [{"joint": "rail", "velocity": "-1 m/s"}])");
  CHECK(error_of(amended, "x", [](double t) { return 1 - t + t * t / 2; }) < 1e-12);
}

TEST_CASE("a body's inertia grows with its mass") {
  const Outcome run = Trial{.model = R"(<mujoco><worldbody><body name="wheel"><joint name="j"/>
      <geom size="0.5" mass="1"/></body></worldbody><actuator><motor joint="j"/></actuator></mujoco>)",
                            .outputs = {"qvel"},
                            .params = R"("masses": [{"body": "wheel", "mass": "10 kg"}])",
                            .inputs = R"("ctrl": "u.out")"}
                          .run();
  CHECK(error_of(run, "qvel", [](double t) { return 3 * t / (0.4 * 10 * 0.25); }) < 1e-12);
}

TEST_CASE("with contacts, the state has the bits of a bare loop of mj_step") {
  const kgtest::TempDir folder;
  const Trial trial{.model = R"(<mujoco><worldbody><geom type="plane" size="1 1 1"/>
      <body pos="0 0 0.3" euler="20 30 0"><freejoint/><geom type="box" size="0.1 0.05 0.03"/></body>
      </worldbody></mujoco>)",
                    .outputs = {"qpos"}};
  const Outcome run = kgtest::run_file(trial.write(folder));
  mjModel* model = mj_loadXML(folder.path("model.xml").c_str(), nullptr, nullptr, 0);
  REQUIRE(model != nullptr);
  mjData* data = mj_makeData(model);
  std::vector<double> heights;
  for (int i = 0; i < 500; ++i) {
    if (i % 5 == 0) {
      heights.push_back(data->qpos[2]);
    }
    mj_step(model, data);
  }
  CHECK(data->ncon > 0);
  CHECK(run["qpos.2"] == heights);
  mj_deleteData(data);
  mj_deleteModel(model);
}

TEST_CASE("the model's sensor noise follows the run's seed, and comes before the cutoff") {
  const std::string sensors = R"(<sensor><jointpos name="x" joint="rail" noise="0.1"/>
      <jointpos name="cut" joint="rail" noise="1" cutoff="0.5"/>
      <rangefinder name="ray" site="imu" noise="1"/>
      <framequat name="q" objtype="site" objname="imu" noise="0.02"/></sensor>)";
  Trial trial{.model = slider(R"(<option><flag sensornoise="enable"/></option>)" + sensors),
              .outputs = {"x", "cut", "ray", "q"},
              .rate = 4000};
  const Outcome run = trial.run({.seed = 1});
  const auto rms = [&](const char* column) {
    const std::vector<double>& v = run[column];
    return std::sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0) / 4000);
  };
  CHECK(std::abs(rms("x") / 0.1 - 1) < 0.05);
  CHECK(std::abs(rms("q.x") / (0.01 / std::sqrt(3)) - 1) < 0.08);
  CHECK(error_of(run, "cut", [](double) { return 0; }) == 0.5);
  CHECK(error_of(run, "ray", [](double) { return -1; }) == 0);
  CHECK(trial.run({.seed = 1}).hash == run.hash);
  CHECK(trial.run({.seed = 2}).hash != run.hash);
  trial.model = slider(sensors);
  CHECK(error_of(trial.run(), "x", [](double) { return 0; }) == 0);
}

}  // namespace physics_test
