// New values for tunable parameters, checked and ready to be assigned without allocating.
#pragma once

#include <atomic>
#include <string>
#include <utility>
#include <vector>

#include "runtime/check/model.hpp"

namespace kinegraph {

struct Retuning;

/// Every parameter of one node that has ever been tuned, so that only the newest matters.
struct NodeRetuning {
  struct Param {
    const ParamType* type;
    const kg_value* value;
  };

  NodeId node = 0;
  std::vector<Param> params;
  const Retuning* whole = nullptr;

  void hold() const;
  void let_go() const;

  /// On the thread that steps the node, between its steps.
  bool assign(const Node& to) const {
    bool good = true;
    for (const Param& param : params) {
      good = param.type->raw.assign(to.object + param.type->raw.offset, param.value) == 0 && good;
    }
    return good;
  }
};

/// Its Tuner frees it once nobody holds it, so the tick never does. Only who has a hold may take
/// another.
struct Retuning {
  std::string in_force;  // every NAME=VALUE, as a JSON list
  std::vector<NodeRetuning> nodes;
  Arena values;
  mutable std::atomic<std::size_t> holds = 0;

  void hold() const { holds.fetch_add(1, std::memory_order_relaxed); }
  void let_go() const { holds.fetch_sub(1, std::memory_order_release); }
};

inline void NodeRetuning::hold() const { whole->hold(); }
inline void NodeRetuning::let_go() const { whole->let_go(); }

/// A pointer that holds a Retuning or a NodeRetuning. No other can have its address meanwhile.
template <class T>
class Held {
 public:
  Held() = default;
  Held(const Held& other) { reset(other.get()); }
  Held& operator=(const Held&) = delete;
  ~Held() { reset(nullptr); }

  const T* get() const { return held_; }
  /// True if it was another before.
  bool reset(const T* next) {
    if (next == held_) {
      return false;
    }
    if (next != nullptr) {
      next->hold();
    }
    if (const T* last = std::exchange(held_, next)) {
      last->let_go();
    }
    return true;
  }

 private:
  const T* held_ = nullptr;
};

}  // namespace kinegraph
