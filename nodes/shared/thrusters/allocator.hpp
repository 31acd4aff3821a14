// Shares a wrench among thrusters that push one way only.
//
// Of all thrusts t within their limits, it finds those with B t = s w for the largest s in [0, 1],
// and among these the one with the least sum of (t - min)^2. That solution is unique and moves
// continuously with w. An opposed pair never works against itself by more than its minimum.
//
// The method is Goldfarb and Idnani's dual active set. Where s w is out of reach it ends at a plane
// that parts s w from all that the thrusters can make; s is cut back to that plane, and it starts
// again. Nothing allocates after construction, and every sum has a fixed order.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <vector>

namespace allocate {

/// A force in N, and then a torque in N m.
using Wrench = std::array<double, 6>;

inline constexpr std::size_t most_thrusters = 32;
using Thrusts = std::array<double, most_thrusters>;

struct Thruster {
  Wrench effect{};  ///< Of one newton: its column of B.
  double min = 0;
  double max = 0;
};

struct Allocation {
  Thrusts thrusts{};
  double scale = 0;  ///< s
};

namespace detail {

inline double dot(const Wrench& a, const Wrench& b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    sum += a[k] * b[k];
  }
  return sum;
}

/// Combines the columns so that they are orthonormal over the rows that `count`; the other rows go
/// along. Returns the first column that is a mere combination of those before it, if there is one.
template <class Counts>
std::optional<std::size_t> orthonormalise(std::span<Wrench> rows, Counts count, double least) {
  const auto product = [&](std::size_t a, std::size_t b) {
    double sum = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      sum += count(i) ? rows[i][a] * rows[i][b] : 0;
    }
    return sum;
  };
  for (std::size_t k = 0; k < 6; ++k) {
    for (std::size_t pass = 0; pass < 2 * k; ++pass) {  // Twice, so that rounding leaves no trace.
      const std::size_t earlier = pass % k;
      const double share = product(earlier, k);
      for (Wrench& row : rows) {
        row[k] -= share * row[earlier];
      }
    }
    const double length = std::sqrt(product(k, k));
    if (!(length > least)) {
      return k;
    }
    for (Wrench& row : rows) {
      row[k] /= length;
    }
  }
  return std::nullopt;
}

/// Brings u into [0, range] at the least cost in |u|^2, without changing B u.
class Search {
 public:
  /// `basis` is B' with orthonormal columns, and `start` lies in their span.
  Search(std::span<const Wrench> basis, const Thrusts& range, const Thrusts& start)
      : basis_(basis), range_(range), u_(start) {}

  bool run() {
    for (std::size_t round = 0; round < 8 * basis_.size(); ++round) {
      const std::optional<std::size_t> worst = worst_breach();
      if (!worst) {
        return true;
      }
      if (!press(*worst)) {
        return false;
      }
    }
    return false;
  }

  const Thrusts& solution() const { return u_; }
  /// After a failure: B' n, for the normal n of a plane that the wrench lies beyond.
  const Thrusts& plane() const { return drift_; }

 private:
  static constexpr double never = std::numeric_limits<double>::infinity();

  std::optional<std::size_t> worst_breach() const {
    std::optional<std::size_t> worst;
    double most = 1e-12;
    for (std::size_t i = 0; i < basis_.size(); ++i) {
      const double breach = std::max(-u_[i], u_[i] - range_[i]) / range_[i];
      if (side_[i] == 0 && breach > most) {
        most = breach;
        worst = i;
      }
    }
    return worst;
  }

  /// Sets how the free thrusts and the others' multipliers move when thruster p is pressed.
  bool respond(std::size_t p, double sign) {
    const std::size_t n = basis_.size();
    std::array<Wrench, most_thrusters> q;
    std::copy(basis_.begin(), basis_.end(), q.begin());
    const auto free = [&](std::size_t i) { return side_[i] == 0; };
    if (orthonormalise({q.data(), n}, free, 0)) {
      return false;
    }
    Wrench leak{};
    for (std::size_t i = 0; i < n; ++i) {
      drift_[i] = -sign * dot(q[i], q[p]);
      move_[i] = free(i) ? drift_[i] + (i == p ? sign : 0) : 0;
      for (std::size_t k = 0; k < 6; ++k) {
        leak[k] += move_[i] * q[i][k];
      }
    }
    // A short move is mostly rounding, which a long step would turn into a wrong wrench.
    for (std::size_t i = 0; i < n; ++i) {
      move_[i] -= free(i) ? dot(q[i], leak) : 0;
    }
    return true;
  }

  struct Release {
    std::size_t thruster = 0;
    double step = never;
  };

  /// The thruster at a limit that would first rather leave it.
  Release first_release() const {
    Release first;
    for (std::size_t i = 0; i < basis_.size(); ++i) {
      const double fall = -side_[i] * drift_[i];
      if (fall > 1e-9 && multiplier_[i] < first.step * fall) {
        first = {i, std::max(multiplier_[i], 0.0) / fall};
      }
    }
    return first;
  }

  /// Moves thruster p to the limit that it is beyond, and holds it there.
  bool press(std::size_t p) {
    const double sign = u_[p] < 0 ? 1 : -1;
    const double limit = u_[p] < 0 ? 0 : range_[p];
    multiplier_[p] = 0;
    while (respond(p, sign)) {  // Each turn but the last frees a thruster.
      const bool moves = sign * move_[p] > 1e-12;
      const double whole = moves ? (limit - u_[p]) / move_[p] : never;
      const Release release = first_release();
      const double step = std::min(whole, release.step);
      if (step == never) {
        return false;
      }
      for (std::size_t i = 0; i < basis_.size(); ++i) {
        u_[i] += moves ? step * move_[i] : 0;
        multiplier_[i] += step * side_[i] * drift_[i];
      }
      multiplier_[p] += step;
      if (whole <= release.step) {
        u_[p] = limit;
        side_[p] = -sign;
        return true;
      }
      side_[release.thruster] = 0;
    }
    return false;
  }

  std::span<const Wrench> basis_;
  const Thrusts& range_;
  Thrusts u_;
  Thrusts side_{};  // -1 at the minimum, 1 at the maximum, 0 if free
  Thrusts multiplier_{};
  Thrusts move_{};
  Thrusts drift_{};
};

}  // namespace detail

class Allocator {
 public:
  Allocator() = default;

  /// Takes up to most_thrusters, each with min < max.
  explicit Allocator(const std::vector<Thruster>& thrusters) {
    const std::size_t n = thrusters.size();
    for (std::size_t i = 0; i < n; ++i) {
      basis_.push_back(thrusters[i].effect);
      min_.at(i) = thrusters[i].min;
      max_[i] = thrusters[i].max;
      range_[i] = max_[i] - min_[i];
    }
    // With an identity carried along as T, the basis is B' T and the pseudo-inverse B' T T'.
    for (std::size_t k = 0; k < 6; ++k) {
      basis_.emplace_back()[k] = 1;
    }
    tied_axis_ = detail::orthonormalise(
        basis_, [n](std::size_t i) { return i < n; }, 1e-7);
    inverse_.resize(n);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t k = 0; k < 6; ++k) {
        inverse_[i][k] = detail::dot(basis_[i], basis_[n + k]);
      }
      for (std::size_t j = 0; j < n; ++j) {
        balance_[i] -= detail::dot(basis_[i], basis_[j]) * min_[j];
      }
    }
    basis_.resize(n);
    if (!tied_axis_) {
      idle_ = solve(Thrusts{}, 0);
    }
  }

  std::size_t size() const { return basis_.size(); }
  /// An axis along which not even two-way thrusters could act alone.
  std::optional<std::size_t> tied_axis() const { return tied_axis_; }
  /// Whether the thrusters can cancel each other. Only then may a wrench be allocated.
  bool can_idle() const { return idle_.has_value(); }

  /// The wrench must be finite.
  Allocation allocate(const Wrench& wrench) const {
    double largest = 0;
    for (const double part : wrench) {
      largest = std::max(largest, std::abs(part));
    }
    if (largest == 0) {
      return {idle_.value().thrusts, 1};
    }
    Wrench direction = wrench;
    for (double& part : direction) {
      part /= largest;
    }
    Thrusts along{};
    double length = 0;
    double reach = 0;
    for (std::size_t i = 0; i < size(); ++i) {
      along[i] = detail::dot(inverse_[i], direction);
      length += along[i] * along[i];
      reach += max_[i] * max_[i];
    }
    // No thrusts are shorter than the pseudo-inverse's, so a search need not start beyond this.
    Allocation found = solve(along, std::min(largest, std::sqrt(reach / length))).value_or(*idle_);
    found.scale /= largest;
    return found;
  }

 private:
  /// Makes as much as it can, up to `amount`, of the wrench whose pseudo-inverse is `along`.
  std::optional<Allocation> solve(const Thrusts& along, double amount) const {
    double retreat = 1e-13;  // Grows only while rounding keeps a plane from cutting anything off.
    for (std::size_t round = 0; round < 64 && amount >= 0; ++round) {
      Thrusts thrusts{};
      for (std::size_t i = 0; i < size(); ++i) {
        thrusts[i] = balance_[i] + amount * along[i];
      }
      detail::Search search(basis_, range_, thrusts);
      if (search.run()) {
        for (std::size_t i = 0; i < size(); ++i) {
          thrusts[i] = std::clamp(min_[i] + search.solution()[i], min_[i], max_[i]);
        }
        return Allocation{thrusts, amount};
      }
      if (amount == 0) {
        break;
      }
      const double bound = amount_at(search.plane(), along);
      if (bound < amount * (1 - retreat)) {
        amount = bound;
      } else {
        amount *= 1 - retreat;
        retreat = std::min(8 * retreat, 0.5);
      }
    }
    return std::nullopt;
  }

  /// Where the ray meets the plane that touches the thrusters' reach with this normal.
  double amount_at(const Thrusts& plane, const Thrusts& along) const {
    double room = 0;
    double approach = 0;
    for (std::size_t i = 0; i < size(); ++i) {
      room += std::max(plane[i], 0.0) * range_[i] - plane[i] * balance_[i];
      approach += plane[i] * along[i];
    }
    return approach > 0 ? room / approach : std::numeric_limits<double>::infinity();
  }

  std::vector<Wrench> basis_;
  std::vector<Wrench> inverse_;
  Thrusts min_{};
  Thrusts max_{};
  Thrusts range_{};
  Thrusts balance_{};  // the least t - min, of either sign, that cancels the minima
  std::optional<std::size_t> tied_axis_;
  std::optional<Allocation> idle_;
};

}  // namespace allocate
