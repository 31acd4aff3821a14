// A message as the graph sees it: one list of numbers for each port, which may be absent.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

namespace device::ros2 {

/// Only making or copying one allocates.
class Parts {
 public:
  /// All begin absent. A part of length 0 stays so.
  explicit Parts(const std::vector<std::size_t>& lengths) {
    for (const std::size_t length : lengths) {
      starts_.push_back(starts_.back() + length);
    }
    numbers_.resize(starts_.back(), absent);
  }

  std::size_t size() const { return starts_.size() - 1; }
  std::span<double> operator[](std::size_t part) {
    return all().subspan(starts_[part], starts_[part + 1] - starts_[part]);
  }
  std::span<const double> operator[](std::size_t part) const {
    return all().subspan(starts_[part], starts_[part + 1] - starts_[part]);
  }
  bool has(std::size_t part) const {
    return !(*this)[part].empty() && !std::isnan((*this)[part][0]);
  }
  bool has_any() const {
    return std::any_of(numbers_.begin(), numbers_.end(), [](double x) { return !std::isnan(x); });
  }

  void clear() { std::fill(numbers_.begin(), numbers_.end(), absent); }
  /// Takes the parts that `other` has, and keeps the rest.
  void update(const Parts& other) {
    for (std::size_t part = 0; part < size(); ++part) {
      if (other.has(part)) {
        std::copy(other[part].begin(), other[part].end(), (*this)[part].begin());
      }
    }
  }

  std::span<double> all() { return numbers_; }
  std::span<const double> all() const { return numbers_; }

 private:
  static constexpr double absent = std::numeric_limits<double>::quiet_NaN();

  std::vector<std::size_t> starts_{0};
  std::vector<double> numbers_;
};

/// Makes rounded digits good. False for what is further from length 1, and so no rotation.
inline bool normalise(std::span<double> q) {
  const double norm = std::sqrt(std::inner_product(q.begin(), q.end(), q.begin(), 0.0));
  if (std::abs(norm - 1) > 0.05) {
    return false;
  }
  if (std::abs(norm - 1) > 1e-12) {
    std::for_each(q.begin(), q.end(), [&](double& x) { x /= norm; });
  }
  return true;
}

// The parts of each message. Some give the same fields in two forms. A quaternion has w first.
namespace float64 {
enum Part : std::size_t { data };
}
namespace imu {
enum Part : std::size_t { gyro, accelerometer, both, orientation };
}
namespace joy {
enum Part : std::size_t { axes, buttons };
}
namespace joint_state {
enum Part : std::size_t { position, velocity, effort };
}
namespace twist {
enum Part : std::size_t { linear, angular, speed, turn_rate };
}
namespace pose_stamped {
enum Part : std::size_t { pose };
}
namespace wrench_stamped {
enum Part : std::size_t { force, torque, both };
}
namespace odometry {
enum Part : std::size_t { pose, fix, velocity, body_velocity, angular_velocity };
}

}  // namespace device::ros2
