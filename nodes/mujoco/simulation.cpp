#include "nodes/mujoco/simulation.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <utility>

#include "nodes/mujoco/names.hpp"

namespace physics {
namespace {

/// Which joint the warning's index means, if it means one with a name.
std::string culprit(const mjModel& model, int warning, int index) {
  const bool of_position = warning == mjWARN_BADQPOS;
  if (!of_position && warning != mjWARN_BADQVEL && warning != mjWARN_BADQACC) {
    return {};
  }
  const int* firsts = of_position ? model.jnt_qposadr : model.jnt_dofadr;
  const auto joint = std::upper_bound(firsts, firsts + model.njnt, index) - firsts - 1;
  const std::string name = name_of(model, mjOBJ_JOINT, static_cast<int>(joint));
  return name.empty() ? "" : " That is the joint \"" + name + "\".";
}

}  // namespace

double substeps(double span, double timestep) {
  // Instants are rounded to the nanosecond, which must not cost a further step.
  return std::max(1.0, std::ceil((span - 1.5e-9) / timestep));
}

Simulation::Simulation(Model model)
    : model_(std::move(model)),
      data_(mj_makeData(model_.get())),
      timestep_(model_->opt.timestep),
      positions_(model_->nq),
      warm_start_(model_->nv) {
  if (data_ == nullptr) {
    throw std::runtime_error("MuJoCo has no room for the model's data");
  }
}

void Simulation::set_mass(int body, double mass) {
  double* inertia = row(model_->body_inertia, body, 3);
  mju_scl3(inertia, inertia, mass / model_->body_mass[body]);
  model_->body_mass[body] = mass;
  mj_setConst(model_.get(), data_.get());
}

void Simulation::advance(kg::Time from, kg::Time to) {
  const double span = kg::seconds(to - from);
  const double count = substeps(span, timestep_);
  if (count > most_substeps) {
    throw std::runtime_error("over a million of the model's timesteps lie between two steps");
  }
  model_->opt.timestep = span / count;
  for (int i = 0; i < static_cast<int>(count); ++i) {
    mj_step(model_.get(), data_.get());
    check();
  }
}

void Simulation::observe(kg::Time now) {
  mj_checkPos(model_.get(), data_.get());
  mj_checkVel(model_.get(), data_.get());
  check();
  data_->time = kg::seconds(now);
  std::copy_n(data_->qpos, model_->nq, positions_.begin());
  std::copy_n(data_->qacc_warmstart, model_->nv, warm_start_.begin());
  mj_forward(model_.get(), data_.get());
  mj_checkAcc(model_.get(), data_.get());
  check();
  std::copy(positions_.begin(), positions_.end(), data_->qpos);
  std::copy(warm_start_.begin(), warm_start_.end(), data_->qacc_warmstart);
}

void Simulation::check() const {
  for (const int warning : {mjWARN_BADCTRL, mjWARN_BADQPOS, mjWARN_BADQVEL, mjWARN_BADQACC,
                            mjWARN_CONTACTFULL, mjWARN_CNSTRFULL}) {
    if (const mjWarningStat& seen = data_->warning[warning]; seen.number > 0) {
      throw std::runtime_error(std::string("MuJoCo: ") + mju_warningText(warning, seen.lastinfo) +
                               culprit(*model_, warning, seen.lastinfo));
    }
  }
}

}  // namespace physics
