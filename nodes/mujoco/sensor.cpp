#include "nodes/mujoco/sensor.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace physics {
namespace {

/// By a normal angle about a uniform axis.
std::array<double, 4> random_rotation(kg::Random& random, double deviation) {
  std::array<double, 3> axis{random.normal(), random.normal(), random.normal()};
  mju_normalize3(axis.data());
  std::array<double, 4> rotation{};
  mju_axisAngle2Quat(rotation.data(), axis.data(), deviation * random.normal());
  return rotation;
}

}  // namespace

void Sensor::read(const mjData& data, kg::Random& random, std::span<double> reading) const {
  const double* exact = data.sensordata + first;
  std::copy_n(exact, length, reading.begin());
  if (datatype == mjDATATYPE_AXIS || datatype == mjDATATYPE_QUATERNION) {
    if (noise > 0 && datatype == mjDATATYPE_AXIS) {
      mju_rotVecQuat(reading.data(), exact, random_rotation(random, noise).data());
    } else if (noise > 0) {
      mju_mulQuat(reading.data(), random_rotation(random, noise).data(), exact);
    }
    return;
  }
  // Of the positive sensors, a touch reads 0 and a rangefinder -1 while it senses nothing.
  const bool positive = datatype == mjDATATYPE_POSITIVE;
  for (double& value : reading) {
    if (noise > 0 && (!positive || value > 0)) {
      value += noise * random.normal();
      value = positive ? std::max(value, 0.0) : value;
    }
    if (cutoff > 0) {
      value = positive ? std::min(value, cutoff) : std::clamp(value, -cutoff, cutoff);
    }
  }
}

std::vector<Sensor> take_sensors(mjModel& model) {
  const bool noisy = (model.opt.enableflags & mjENBL_SENSORNOISE) != 0;
  model.opt.enableflags &= ~mjENBL_SENSORNOISE;
  model.opt.disableflags &= ~mjDSBL_SENSOR;  // Else every port would read 0.
  std::vector<Sensor> sensors;
  for (int i = 0; i < model.nsensor; ++i) {
    sensors.push_back({model.sensor_adr[i], model.sensor_dim[i], model.sensor_datatype[i],
                       noisy ? model.sensor_noise[i] : 0,
                       std::exchange(model.sensor_cutoff[i], 0)});
  }
  return sensors;
}

}  // namespace physics
