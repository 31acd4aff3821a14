#include <algorithm>
#include <array>
#include <cmath>
#include <kinegraph/node.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "nodes/mujoco/names.hpp"
#include "nodes/mujoco/sensor.hpp"
#include "nodes/mujoco/shapes.hpp"
#include "nodes/mujoco/simulation.hpp"
#include "nodes/mujoco/start.hpp"
#include "nodes/mujoco/units.hpp"

namespace physics {

struct BodyMass {
  kg::Param<std::string> body{"body", "its name in the model"};
  kg::Param<double> mass{"mass", "its inertia is scaled with it", kg::unit("kg"), kg::positive};
};

/// Integrates a MuJoCo model up to now, with the controls held since the last step, and publishes
/// its state and sensors at now. It carries on through arming and trips.
class Plant {
 public:
  void configure(kg::Setup setup) {
    const Catching catching;
    Simulation& simulation = simulation_.emplace(load(setup));
    mjModel& model = simulation.model();
    for (const BodyMass& given : *masses_) {
      simulation.set_mass(find_body(setup, *given.body), *given.mass);
    }
    start_.apply(setup, model, simulation.data());
    sensors_ = take_sensors(model);
    add_inputs(setup, model);
    add_outputs(setup, model);
  }

  void step(kg::Tick tick) {
    const Catching catching;
    read_controls(tick);
    if (last_step_) {
      simulation_->advance(*last_step_, tick.now);
    }
    last_step_ = tick.now;
    simulation_->observe(tick.now);
    if (int& count = simulation_->data().warning[mjWARN_INERTIA].number; count > 0) {
      tick.warn("MuJoCo finds the inertia matrix too close to singular: check the model's masses");
      count = 0;
    }
    publish(tick.now);
  }

 private:
  static constexpr kg::Time between_drawings = 20'000'000;

  Model load(kg::Setup setup) const {
    setup.read_file(file_);  // Now no output file may replace it.
    auto [model, message] = compile(file_->text);
    const std::string library = std::string("MuJoCo ") + mj_versionString();
    if (model == nullptr) {
      setup.fail(file_, library + " refuses \"" + file_->text + "\": " + message);
    }
    if (!message.empty()) {
      setup.warn(file_, library + " warns: " + message);
    }
    model->opt.timestep = timestep_->value_or(model->opt.timestep);
    if (!(model->opt.timestep > 0) || !std::isfinite(model->opt.timestep)) {
      setup.fail(file_, "the model's timestep must be a time above 0");
    }
    if (substeps(setup.period(), model->opt.timestep) > most_substeps) {
      setup.fail("over a million of the model's timesteps would lie between two steps");
    }
    return std::move(model);
  }

  int find_body(kg::Setup setup, const std::string& name) const {
    const mjModel& model = simulation_->model();
    const int body = mj_name2id(&model, mjOBJ_BODY, name.c_str());
    if (body < 0 || name.empty()) {
      setup.fail(masses_, no_such(model, mjOBJ_BODY, model.nbody, "body", name));
    }
    if (model.body_mass[body] <= 0) {
      setup.fail(masses_, "the body \"" + name + "\" has no mass in the model, and so no inertia");
    }
    return body;
  }

  void add_inputs(kg::Setup setup, const mjModel& model) {
    if (model.nu == 0) {
      return;
    }
    input_names_ = port_names(model, mjOBJ_ACTUATOR, model.nu, "actuator", {"ctrl"});
    for (int i = 0; i < model.nu; ++i) {
      const auto& input = setup.add(controls_, input_names_[i], "an actuator's control");
      setup.expect_length(input, 1);
      setup.expect_unit(input, control_unit(model, i));
    }
    const auto& all = setup.add(controls_, input_names_.back(), "every actuator's control");
    setup.expect_length(all, model.nu);
    for (int i = 0; i < model.nu; ++i) {
      if (all.wired() && controls_[i].wired()) {
        setup.fail(controls_[i], '"' + input_names_.back() + "\" already drives every actuator");
      }
    }
  }

  void add_outputs(kg::Setup setup, const mjModel& model) {
    const std::vector<std::string> names =
        port_names(model, mjOBJ_SENSOR, model.nsensor, "sensor", {"qpos", "qvel", "shapes"});
    for (int i = 0; i < model.nsensor; ++i) {
      if (model.sensor_type[i] == mjSENS_USER) {
        setup.warn(file_,
                   "nothing computes the user sensor \"" + names[i] + "\", so it has no port");
        sensors_[i].length = 0;
      } else if (sensors_[i].datatype == mjDATATYPE_QUATERNION) {
        setup.add(rotations_, names[i], "a sensor");
      } else {
        const auto& output = setup.add(readings_, names[i], "a sensor");
        setup.set_length(output, sensors_[i].length);
        setup.set_unit(output, sensor_unit(model, i));
      }
    }
    std::erase_if(sensors_, [](const Sensor& sensor) { return sensor.length == 0; });
    const auto own = names.begin() + model.nsensor;
    if (model.nq > 0) {
      setup.set_length(setup.add(state_, own[0], "all positions"), model.nq);
      setup.set_length(setup.add(state_, own[1], "all velocities"), model.nv);
    }
    if (*draw_) {
      setup.set_length(setup.add(shapes_, own[2], "all geoms"), std::max(model.ngeom, 1));
    }
  }

  void read_controls(kg::Tick tick) const {
    const std::size_t count = simulation_->model().nu;
    for (std::size_t i = 0; i < count; ++i) {
      const bool from_all = controls_[count].present();
      if (from_all || controls_[i].present()) {
        const double control = from_all ? controls_[count][i] : controls_[i][0];
        if (!std::isfinite(control)) {
          tick.fault(
              ("the control of \"" + input_names_[i] + "\" is not finite: put a guard on its wire")
                  .c_str());
        }
        simulation_->data().ctrl[i] = control;
      }
    }
  }

  void publish(kg::Time now) {
    const mjModel& model = simulation_->model();
    const mjData& data = simulation_->data();
    std::size_t reading = 0;
    std::size_t rotation = 0;
    for (const Sensor& sensor : sensors_) {
      if (sensor.datatype == mjDATATYPE_QUATERNION) {
        std::array<double, 4> q{};
        sensor.read(data, *noise_, q);
        rotations_[rotation++].publish({q[0], q[1], q[2], q[3]}, now);
      } else {
        sensor.read(data, *noise_, readings_[reading++].write(now));
      }
    }
    if (model.nq > 0) {
      std::copy_n(data.qpos, model.nq, state_[0].write(now).begin());
      std::copy_n(data.qvel, model.nv, state_[1].write(now).begin());
    }
    if (*draw_ && now >= next_drawing_) {
      next_drawing_ = now + between_drawings;
      const std::span<kg::Shape> shapes = shapes_[0].write(now);
      for (int i = 0; i < model.ngeom; ++i) {
        shapes[i] = shape_of(model, data, i);
      }
    }
  }

  kg::Inputs<kg::Values> controls_{"actuators", "one for each by its name, or `ctrl` for all",
                                   kg::named, kg::optional};
  kg::Outputs<kg::Values> readings_{"sensors", "one for each, by its name"};
  kg::Outputs<kg::Quaternion> rotations_{"quaternions", "the same for framequat and ballquat"};
  kg::Outputs<kg::Values> state_{"state", "`qpos` and `qvel`, the true state in MuJoCo's order"};
  kg::Outputs<kg::Array<kg::Shape>> shapes_{"drawing", "`shapes`, if `draw` is set"};

  kg::Param<kg::Path> file_{"model", "an MJCF file"};
  kg::Param<std::optional<double>> timestep_{
      "timestep", "the longest step of the integration, in place of the model's", kg::unit("s"),
      kg::positive};
  StartParams start_;
  kg::Param<std::vector<BodyMass>> masses_{"masses", "bodies that weigh otherwise",
                                           kg::defaults_to_json("[]")};
  kg::Param<bool> draw_{"draw", "whether to publish the geoms for a scene, every 20 ms",
                        kg::defaults_to(false)};
  kg::Noise noise_;

  std::optional<Simulation> simulation_;
  std::vector<Sensor> sensors_;  // those with a port
  std::vector<std::string> input_names_;
  std::optional<kg::Time> last_step_;
  kg::Time next_drawing_ = 0;
};

KINEGRAPH_NODE(Plant, "sim.mujoco", "Simulates an MJCF model with MuJoCo", kg::own_state,
               kg::cpu_dependent);

}  // namespace physics
