#include "nodes/mujoco/units.hpp"

namespace physics {
namespace {

/// Those of one coordinate.
struct Units {
  const char* position = "";
  const char* velocity = "";
  const char* force = "";
};

constexpr Units linear{"m", "m/s", "N"};
constexpr Units angular{"rad", "rad/s", "N*m"};

Units joint_units(const mjModel& model, int joint) {
  return model.jnt_type[joint] == mjJNT_SLIDE ? linear : angular;
}

/// A fixed tendon is a weighted sum of joints, and its weights may have any unit.
Units tendon_units(const mjModel& model, int tendon) {
  return model.wrap_type[model.tendon_adr[tendon]] == mjWRAP_JOINT ? Units{} : linear;
}

/// So may a gear other than 1.
Units actuator_units(const mjModel& model, int actuator) {
  const int target = row(model.actuator_trnid, actuator, 2)[0];
  if (row(model.actuator_gear, actuator, 6)[0] != 1) {
    return {};
  }
  switch (model.actuator_trntype[actuator]) {
    case mjTRN_JOINT:
    case mjTRN_JOINTINPARENT:
      return model.jnt_type[target] == mjJNT_SLIDE || model.jnt_type[target] == mjJNT_HINGE
                 ? joint_units(model, target)
                 : Units{};
    case mjTRN_TENDON:
      return tendon_units(model, target);
    default:
      return {};
  }
}

}  // namespace

// force = gain * control + bias[0] + bias[1] * position + bias[2] * velocity
const char* control_unit(const mjModel& model, int actuator) {
  const int dynamics = model.actuator_dyntype[actuator];
  if (model.actuator_gaintype[actuator] != mjGAIN_FIXED ||
      (dynamics != mjDYN_NONE && dynamics != mjDYN_FILTER)) {
    return "";
  }
  const Units units = actuator_units(model, actuator);
  const double gain = row(model.actuator_gainprm, actuator, mjNGAIN)[0];
  const double* bias = row(model.actuator_biasprm, actuator, mjNBIAS);
  if (model.actuator_biastype[actuator] == mjBIAS_NONE) {
    return gain == 1 ? units.force : "";
  }
  if (model.actuator_biastype[actuator] != mjBIAS_AFFINE || gain == 0) {
    return "";
  }
  if (bias[1] == -gain) {
    return units.position;
  }
  return bias[1] == 0 && bias[2] == -gain ? units.velocity : "";
}

const char* sensor_unit(const mjModel& model, int sensor) {
  const int object = model.sensor_objid[sensor];
  switch (model.sensor_type[sensor]) {
    case mjSENS_RANGEFINDER:
    case mjSENS_FRAMEPOS:
    case mjSENS_SUBTREECOM:
      return linear.position;
    case mjSENS_VELOCIMETER:
    case mjSENS_FRAMELINVEL:
    case mjSENS_SUBTREELINVEL:
      return linear.velocity;
    case mjSENS_ACCELEROMETER:
    case mjSENS_FRAMELINACC:
      return "m/s^2";
    case mjSENS_TOUCH:
    case mjSENS_FORCE:
      return linear.force;
    case mjSENS_GYRO:
    case mjSENS_BALLANGVEL:
    case mjSENS_FRAMEANGVEL:
      return angular.velocity;
    case mjSENS_FRAMEANGACC:
      return "rad/s^2";
    case mjSENS_TORQUE:
      return angular.force;
    case mjSENS_SUBTREEANGMOM:
      return "kg*m^2/s";
    case mjSENS_CLOCK:
      return "s";
    case mjSENS_JOINTPOS:
    case mjSENS_JOINTLIMITPOS:
      return joint_units(model, object).position;
    case mjSENS_JOINTVEL:
    case mjSENS_JOINTLIMITVEL:
      return joint_units(model, object).velocity;
    case mjSENS_JOINTLIMITFRC:
      return joint_units(model, object).force;
    case mjSENS_TENDONPOS:
    case mjSENS_TENDONLIMITPOS:
      return tendon_units(model, object).position;
    case mjSENS_TENDONVEL:
    case mjSENS_TENDONLIMITVEL:
      return tendon_units(model, object).velocity;
    case mjSENS_TENDONLIMITFRC:
      return tendon_units(model, object).force;
    case mjSENS_ACTUATORPOS:
      return actuator_units(model, object).position;
    case mjSENS_ACTUATORVEL:
      return actuator_units(model, object).velocity;
    case mjSENS_ACTUATORFRC:
      return actuator_units(model, object).force;
    default:
      return "";
  }
}

}  // namespace physics
