#include "nodes/mujoco/start.hpp"

#include "nodes/mujoco/names.hpp"

namespace physics {
namespace {

/// Where a kind of joint keeps one of its quantities. A length of 0 means that it has none.
struct Slice {
  int offset = 0;
  std::size_t length = 0;
};

struct JointLayout {
  const char* kind;
  const char* keys;
  Slice position, angle, rotation, velocity, angular_velocity;
};

/// By mjtJoint.
constexpr std::array<JointLayout, 4> layouts{{
    {"free",
     "position, rotation, velocity and angular_velocity",
     {0, 3},
     {},
     {3, 4},
     {0, 3},
     {3, 3}},
    {"ball", "rotation and angular_velocity", {}, {}, {0, 4}, {}, {0, 3}},
    {"slide", "position and velocity", {0, 1}, {}, {}, {0, 1}, {}},
    {"hinge", "angle and angular_velocity", {}, {0, 1}, {}, {}, {0, 1}},
}};

int find_keyframe(kg::Setup setup, const StartParams& params, const mjModel& model) {
  const std::string& name = **params.keyframe;
  int key = mj_name2id(&model, mjOBJ_KEY, name.c_str());
  for (int i = 0; key < 0 && i < model.nkey; ++i) {
    key = name == "key_" + std::to_string(i) ? i : -1;
  }
  if (key < 0 || name.empty()) {
    setup.fail(params.keyframe, no_such(model, mjOBJ_KEY, model.nkey, "keyframe", name));
  }
  return key;
}

}  // namespace

void StartParams::apply(kg::Setup setup, const mjModel& model, mjData& data) const {
  if (*keyframe) {
    mj_resetDataKeyframe(&model, &data, find_keyframe(setup, *this, model));
  } else {
    mj_resetData(&model, &data);
  }
  for (const JointStart& given : *joints) {
    const int joint = mj_name2id(&model, mjOBJ_JOINT, given.joint->c_str());
    if (joint < 0 || given.joint->empty()) {
      setup.fail(joints, no_such(model, mjOBJ_JOINT, model.njnt, "joint", *given.joint));
    }
    const JointLayout& layout = layouts.at(model.jnt_type[joint]);
    const std::string subject =
        std::string("the ") + layout.kind + " joint \"" + *given.joint + '"';
    const auto set = [&](const JointStart::Numbers& param, const char* key, Slice slice,
                         double* values) {
      if (!*param) {
        return;
      }
      if (slice.length == 0) {
        setup.fail(joints, subject + " has no " + key + ", only " + layout.keys);
      }
      if ((*param)->size() != slice.length) {
        setup.fail(joints, subject + " takes " + std::to_string(slice.length) + " for its " + key +
                               ", not " + std::to_string((*param)->size()) + " numbers");
      }
      for (std::size_t i = 0; i < slice.length; ++i) {
        values[slice.offset + i] = (**param)[i];
      }
    };
    double* qpos = data.qpos + model.jnt_qposadr[joint];
    double* qvel = data.qvel + model.jnt_dofadr[joint];
    set(given.position, "position", layout.position, qpos);
    set(given.angle, "angle", layout.angle, qpos);
    set(given.rotation, "rotation", layout.rotation, qpos);
    set(given.velocity, "velocity", layout.velocity, qvel);
    set(given.angular_velocity, "angular_velocity", layout.angular_velocity, qvel);
    if (*given.rotation && mju_normalize4(qpos + layout.rotation.offset) < mjMINVAL) {
      setup.fail(joints, "the rotation of " + subject + " is all zero; none is [1, 0, 0, 0]");
    }
  }
}

}  // namespace physics
