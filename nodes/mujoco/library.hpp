// MuJoCo as a guest in the process. Left alone, it answers an error by writing MUJOCO_LOG.TXT,
// waiting for a key and exiting.
#pragma once

#include <mujoco/mujoco.h>

#include <memory>
#include <string>

namespace physics {

struct Delete {
  void operator()(mjModel* model) const { mj_deleteModel(model); }
  void operator()(mjData* data) const { mj_deleteData(data); }
};
using Model = std::unique_ptr<mjModel, Delete>;
using Data = std::unique_ptr<mjData, Delete>;

/// While one lives, an error of MuJoCo's on this thread is thrown as a std::runtime_error, and its
/// warnings are only counted in mjData.
class Catching {
 public:
  Catching();
  Catching(const Catching&) = delete;
  Catching& operator=(const Catching&) = delete;
  ~Catching();
};

struct Compiled {
  Model model;          // null if MuJoCo refused it
  std::string message;  // why, or else its warning if it has one; on one line
};

Compiled compile(const std::string& path);

/// Row `index` of one of MuJoCo's arrays, which has `width` numbers for each object.
template <class T>
T* row(T* array, int index, int width) {
  return array + static_cast<std::ptrdiff_t>(index) * width;
}

}  // namespace physics
