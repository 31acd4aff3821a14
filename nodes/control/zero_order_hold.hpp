// The exact sampled form of a linear system whose input is constant between samples.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <kinegraph/values.hpp>
#include <optional>

#include "nodes/shared/conventions/matrix.hpp"

namespace stock {

/// dx/dt = a x + b u, or x[k+1] = a x[k] + b u[k].
struct Dynamics {
  kg::Matrix a;
  kg::Matrix b;
};

namespace detail {

inline kg::Matrix scaled(kg::Matrix matrix, double factor) {
  for (double& cell : matrix.cells) {
    cell *= factor;
  }
  return matrix;
}

inline kg::Matrix sum(kg::Matrix left, const kg::Matrix& right) {
  for (std::size_t i = 0; i < left.cells.size(); ++i) {
    left.cells[i] += right.cells[i];
  }
  return left;
}

inline double largest_row_sum(const kg::Matrix& matrix) {
  double largest = 0;
  for (std::size_t row = 0; row < matrix.rows; ++row) {
    double total = 0;
    for (std::size_t column = 0; column < matrix.columns; ++column) {
      total += std::abs(matrix(row, column));
    }
    largest = std::max(largest, total);
  }
  return largest;
}

inline bool finite(const kg::Matrix& matrix) {
  return std::all_of(matrix.cells.begin(), matrix.cells.end(),
                     [](double cell) { return std::isfinite(cell); });
}

}  // namespace detail

/// exp(a T), and the integral of exp(a t) b over [0, T], by a Taylor series over a short step that
/// is then doubled. It only adds, multiplies and divides, so every processor gives the same bits.
/// Nothing if the result overflows, or a row of |a T| sums to more than 2^63.
inline std::optional<Dynamics> zero_order_hold(const Dynamics& system, double period) {
  using detail::scaled;
  using detail::sum;
  constexpr int most_doublings = 64;
  constexpr int terms = 16;  // the first one left out is below 2^-16 / 17!, or 5e-20

  const double norm = detail::largest_row_sum(system.a);
  double step = period;
  int doublings = 0;
  for (; norm * step > 0.5; step /= 2) {
    if (++doublings > most_doublings) {
      return std::nullopt;
    }
  }

  // series = I + X/2! + X^2/3! + ..., with X = a * step
  const kg::Matrix one = identity(system.a.rows);
  const kg::Matrix x = scaled(system.a, step);
  kg::Matrix series = one;
  for (int term = terms; term >= 2; --term) {
    series = sum(scaled(product(x, series), 1.0 / term), one);
  }

  // Doubling exp(X) - I rather than exp(X) keeps the slow modes of a stiff system accurate.
  kg::Matrix change = product(x, series);
  kg::Matrix b = scaled(product(series, system.b), step);
  for (int i = 0; i < doublings; ++i) {
    b = sum(scaled(b, 2), product(change, b));
    change = sum(scaled(change, 2), product(change, change));
  }
  if (!detail::finite(change) || !detail::finite(b)) {
    return std::nullopt;
  }
  return Dynamics{sum(change, one), b};
}

}  // namespace stock
