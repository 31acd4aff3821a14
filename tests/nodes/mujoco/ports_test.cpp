#include "tests/nodes/mujoco/bench.hpp"

namespace physics_test {

TEST_CASE("every actuator and sensor gets a port, whatever its name") {
  // Sensor i reads actuator i, which is wired to element i.
  const Words names{"", "left arm", "left_arm", "2nd", "qpos", "ctrl", "left-arm", "é"};
  const Words inputs{"actuator_0", "left_arm_2", "left_arm",   "_2nd",
                     "qpos",       "ctrl",       "left_arm_3", "__"};
  Words outputs = inputs;
  outputs[0] = "sensor_0";
  std::string actuators;
  std::string sensors = R"(<jointpos joint="rail"/>)";
  Words wires;
  for (std::size_t i = 0; i < names.size(); ++i) {
    actuators += fmt::format(R"(<motor {} joint="rail"/>)", i > 0 ? "name='" + names[i] + "'" : "");
    sensors += i > 0 ? fmt::format(R"(<actuatorfrc name="{0}" actuator="{0}"/>)", names[i]) : "";
    wires.push_back(fmt::format(R"("{}": "u.out.{}")", inputs[i], i));
  }
  outputs.emplace_back("qpos_2");
  Trial trial{
      .model = slider("<actuator>" + actuators + "</actuator><sensor>" + sensors + "</sensor>"),
      .outputs = outputs,
      .inputs = fmt::format("{}", fmt::join(wires, ",")),
      .command = "[10, 1, 2, 3, 4, 5, 6, 7]"};
  const Outcome run = trial.run();
  for (std::size_t i = 1; i < names.size(); ++i) {
    CHECK(run[outputs[i]].back() == static_cast<double>(i));
  }
  CHECK(run["qpos_2"] == run["sensor_0"]);
  CHECK(error_of(run, "sensor_0", [](double t) { return 38.0 / 4 * t * (t + 0.002); }) < 1e-9);
  trial.inputs = R"("ctrl_2": "u.out")";
  CHECK(trial.run().hash == run.hash);
  trial.inputs += R"(, "left_arm": "u.out.0")";
  CHECK(trial.run().says("\"ctrl_2\" already drives every actuator"));
}

const char* const arm = R"(<mujoco><worldbody><site name="base"/><body name="b" pos="0 0 1">
    <joint name="turn"/><joint name="lift" type="slide"/><geom size="0.1"/><site name="s"/></body>
    </worldbody><tendon><spatial name="rope"><site site="base"/><site site="s"/></spatial>
    <fixed name="sum"><joint joint="turn" coef="1"/></fixed></tendon>
    <actuator><motor name="torque" joint="turn"/><motor name="geared" joint="turn" gear="5"/>
    <position name="servo" joint="turn" kp="3"/><velocity name="speed" joint="lift" kv="2"/>
    <motor name="winch" tendon="rope"/></actuator>
    <sensor><jointpos name="angle" joint="turn"/><jointvel name="climb" joint="lift"/>
    <gyro name="gyro" site="s"/><accelerometer name="accel" site="s"/><touch name="touch" site="s"/>
    <tendonpos name="rope" tendon="rope"/><tendonpos name="sum" tendon="sum"/>
    <actuatorpos name="shaft" actuator="geared"/></sensor></mujoco>)";

TEST_CASE("ports have the units that the model implies, and none where it implies none") {
  const Outcome run =
      Trial{.model = arm,
            .outputs = {"angle", "climb", "gyro", "accel", "touch", "rope", "sum", "shaft"},
            .duration = 0.01}
          .run();
  for (const auto& [column, unit] : std::map<std::string, std::string>{{"angle", "rad"},
                                                                       {"climb", "m/s"},
                                                                       {"gyro.2", "rad/s"},
                                                                       {"accel.0", "m/s^2"},
                                                                       {"touch", "N"},
                                                                       {"rope", "m"},
                                                                       {"sum", ""},
                                                                       {"shaft", ""}}) {
    CHECK(run.trace(column).unit == unit);
  }
  for (const auto& [port, unit] : std::map<std::string, std::string>{
           {"torque", "N m"}, {"servo", "deg"}, {"speed", "m/s"}, {"winch", "N"}}) {
    Trial trial{.model = arm,
                .inputs = fmt::format(R"("{}": "u.out")", port),
                .command = fmt::format(R"("1 {}")", unit),
                .duration = 0.01};
    INFO(trial.inputs);
    CHECK(trial.run().status == 0);
    trial.command = R"("1 V")";
    CHECK(trial.run().status == 2);
    trial.inputs = R"("geared": "u.out")";
    CHECK(trial.run().status == 0);
  }
}

TEST_CASE("includes and meshes are found from the model's folder, and the geoms are drawn") {
  const kgtest::TempDir folder;
  folder.write(
      "my robot/meshes/cube.obj",
      "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1\n"
      "f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n");
  folder.write("my robot/parts/body.xml", R"(<mujoco><worldbody><body pos="0 0 1">
      <joint name="j" type="slide" axis="1 0 0"/><geom type="mesh" mesh="cube" rgba="1 0 0 1"/></body>
      <geom type="capsule" fromto="0 5 0 0 3 0" size="0.25"/></worldbody></mujoco>)");
  folder.write(
      "my robot/robot.xml",
      "\xef\xbb\xbf<mujoco>\r\n<compiler meshdir='meshes'/><include file='parts/body.xml'/>"
      "<asset><mesh file='cube.obj' scale='0.025 0.05 0.1'/></asset>\r\n"
      "<actuator><motor joint='j'/></actuator></mujoco>\r\n");
  const Trial trial{.model = "",
                    .outputs = {"qpos", "qvel", "shapes"},
                    .params = R"("draw": true)",
                    .inputs = R"("ctrl": "u.out")",
                    .duration = 0.99};
  const Outcome run = kgtest::run_file(
      trial.write(folder), {.sets = {"robot.model=" + folder.path("my robot/robot.xml")}});
  CHECK(error_of(run, "qvel", [](double t) { return 3 * t; }) < 1e-5);  // a litre of water
  CHECK(run["shapes.1.position.0"].size() == 50);
  CHECK(std::abs(run["shapes.1.position.0"].back() - run["qpos"].back()) < 1e-6);
  const double volume =
      run["shapes.1.extent.0"][0] * run["shapes.1.extent.1"][0] * run["shapes.1.extent.2"][0];
  CHECK(std::abs(volume - 1e-3) < 1e-8);
  CHECK(run["shapes.1.color.0"].back() == 255);
  CHECK(std::abs(std::abs(run["shapes.0.extent.1"].back()) - 2) < 1e-12);
  CHECK(std::abs(run["shapes.0.position.1"].back() + run["shapes.0.extent.1"].back() / 2 - 4) <
        1e-12);
}

TEST_CASE("an empty model runs, disabled sensors still read, and a user sensor is left out") {
  CHECK(Trial{.model = "<mujoco/>"}.run().status == 0);
  const Outcome run = Trial{
      .model = slider(R"(<sensor><user name="mine" dim="2" objtype="site"
      objname="imu" datatype="real" needstage="pos"/><clock name="t"/></sensor>
      <option><flag sensor="disable"/></option>)"),
      .outputs = {"t"}}.run();
  CHECK(run.says("nothing computes the user sensor \"mine\""));
  CHECK(error_of(run, "t", [](double t) { return t; }) < 1e-15);
}

}  // namespace physics_test
