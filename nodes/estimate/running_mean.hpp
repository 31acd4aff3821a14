#pragma once

#include <algorithm>

#include "nodes/shared/geometry/rotation.hpp"

namespace estimate {

using namespace geometry;

/// A first-order lag for uneven steps. Until `tau` has passed it is the plain mean, so that its
/// first sample weighs no more than the others.
template <class T>
class RunningMean {
 public:
  /// `dt` is positive.
  void add(const T& sample, double dt, double tau) {
    span_ = std::min(span_, tau) + dt;
    value_ = value_ + (dt / span_) * (sample - value_);
  }

  const T& value() const { return value_; }

 private:
  T value_{};
  double span_ = 0;  // s
};

}  // namespace estimate
