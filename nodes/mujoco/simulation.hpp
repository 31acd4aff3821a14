// Steps a model. Where MuJoCo would warn, and then start afresh or drop contacts, this throws.
#pragma once

#include <kinegraph/declare.hpp>
#include <vector>

#include "nodes/mujoco/library.hpp"

namespace physics {

/// The most of MuJoCo's steps in one of the node's.
inline constexpr double most_substeps = 1e6;

/// The fewest equal steps, none longer than `timestep`, that fill `span`; both in s.
double substeps(double span, double timestep);

/// Every call needs a Catching.
class Simulation {
 public:
  explicit Simulation(Model model);

  mjModel& model() const { return *model_; }
  mjData& data() const { return *data_; }

  /// Scales the body's inertia with it. Spoils the state.
  void set_mass(int body, double mass);

  /// Integrates from one time to the other, with the controls as they stand.
  void advance(kg::Time from, kg::Time to);

  /// mj_step leaves the sensors and poses as they were before it. This brings them up to the state,
  /// and has no effect on later steps.
  void observe(kg::Time now);

 private:
  void check() const;

  Model model_;
  Data data_;
  double timestep_;
  // What mj_forward would change: it normalises quaternions, and warms up the solver.
  std::vector<double> positions_;
  std::vector<double> warm_start_;
};

}  // namespace physics
