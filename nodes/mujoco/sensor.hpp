// A sensor's noise and cutoff. MuJoCo draws its noise from rand(), which all threads share and no
// seed of ours reaches, so both are taken out of the model and applied here, in the same order.
#pragma once

#include <kinegraph/random.hpp>
#include <span>
#include <vector>

#include "nodes/mujoco/library.hpp"

namespace physics {

struct Sensor {
  int first = 0;  // in sensordata
  int length = 0;
  int datatype = mjDATATYPE_REAL;
  double noise = 0;   // standard deviation
  double cutoff = 0;  // 0 for none

  void read(const mjData& data, kg::Random& random, std::span<double> reading) const;
};

std::vector<Sensor> take_sensors(mjModel& model);

}  // namespace physics
