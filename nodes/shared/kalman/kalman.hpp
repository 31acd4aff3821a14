// The covariance arithmetic of a Kalman filter, for sparse models of a fixed size.
//
// A filter keeps its own state and a Covariance, which is plain data. It moves the state itself,
// and calls predict. Then it starts a correction at zero, calls update for each measurement, all
// about the one predicted state, and adds the correction to the state in whatever way suits it: an
// error-state filter turns its attitude by it. Nothing allocates, every sum has a fixed order, and
// the covariance stays exactly symmetric.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>

namespace kalman {

template <std::size_t N>
using Vector = std::array<double, N>;

template <std::size_t N>
using Covariance = std::array<Vector<N>, N>;

/// The covariance of independent errors with these standard deviations.
template <std::size_t N>
Covariance<N> independent(const Vector<N>& deviations) {
  Covariance<N> covariance{};
  for (std::size_t i = 0; i < N; ++i) {
    covariance[i][i] = deviations[i] * deviations[i];
  }
  return covariance;
}

namespace detail {

/// Nearly all of a filter's time is spent here. Unrolled, a caller's sum stays in registers.
template <std::size_t N, std::size_t Longer = N>
[[gnu::always_inline]] inline void add_multiple(Vector<N>& sum, double factor,
                                                const Vector<Longer>& row) {
#pragma GCC unroll 32
  for (std::size_t j = 0; j < N; ++j) {
    sum[j] += factor * row[j];
  }
}

}  // namespace detail

/// An M x N matrix that remembers which entries were given, so that the others cost nothing.
template <std::size_t M, std::size_t N>
class Sparse {
 public:
  /// Gives an entry. Each may be given once. A zero is skipped.
  void set(std::size_t row, std::size_t column, double value) {
    if (value != 0) {
      columns_[row].at(counts_[row]) = column;
      values_[row][counts_[row]++] = value;
    }
  }

  /// Gives a block, such as an Eigen matrix, whose first entry goes to (row, column).
  template <class Block>
  void set_block(std::size_t row, std::size_t column, const Block& block) {
    using Index = decltype(block.rows());
    for (Index i = 0; i < block.rows(); ++i) {
      for (Index j = 0; j < block.cols(); ++j) {
        set(row + i, column + j, block(i, j));
      }
    }
  }

  /// Gives a block that is `value` times the identity.
  void set_diagonal(std::size_t row, std::size_t column, std::size_t size, double value) {
    for (std::size_t i = 0; i < size; ++i) {
      set(row + i, column + i, value);
    }
  }

  bool empty(std::size_t row) const { return counts_[row] == 0; }

  /// A row times a vector.
  double dot(std::size_t row, const Vector<N>& vector) const {
    double sum = 0;
    for (std::size_t k = 0; k < counts_[row]; ++k) {
      sum += values_[row][k] * vector[columns_[row][k]];
    }
    return sum;
  }

  /// A row times each of four vectors.
  Vector<4> dots(std::size_t row, const std::array<const Vector<N>*, 4>& vectors) const {
    Vector<4> sums{};
    for (std::size_t k = 0; k < counts_[row]; ++k) {
      const std::size_t j = columns_[row][k];
      detail::add_multiple(
          sums, values_[row][k],
          {(*vectors[0])[j], (*vectors[1])[j], (*vectors[2])[j], (*vectors[3])[j]});
    }
    return sums;
  }

  /// A row times a matrix.
  Vector<N> times(std::size_t row, const Covariance<N>& matrix) const {
    Vector<N> sum{};
    for (std::size_t k = 0; k < counts_[row]; ++k) {
      const double value = values_[row][k];
      const Vector<N>& other = matrix[columns_[row][k]];
      detail::add_multiple(sum, value, other);
    }
    return sum;
  }

 private:
  std::array<std::size_t, M> counts_{};
  // Only the first counts_[row] of a row are ever read, so the rest is not cleared.
  std::array<std::array<std::size_t, N>, M> columns_;
  std::array<Vector<N>, M> values_;
};

/// P += scale * diag(variances).
template <std::size_t N>
void add_noise(Covariance<N>& covariance, const Vector<N>& variances, double scale = 1) {
  for (std::size_t i = 0; i < N; ++i) {
    covariance[i][i] += scale * variances[i];
  }
}

/// P = F P F', where F = I + `change`. A state whose row of `change` is empty costs nothing.
template <std::size_t N>
void predict(Covariance<N>& covariance, const Sparse<N, N>& change) {
  Covariance<N> moved;  // The rows of F P that differ from those of P.
  std::array<std::size_t, N> rows{};
  std::size_t count = 0;
  for (std::size_t i = 0; i < N; ++i) {
    if (!change.empty(i)) {
      moved[count] = change.times(i, covariance);
      for (std::size_t j = 0; j < N; ++j) {
        moved[count][j] += covariance[i][j];
      }
      rows[count++] = i;
    }
  }
  // Four rows at a time, so that no sum waits for the one before.
  for (std::size_t first = 0; first < count; first += 4) {
    const std::size_t end = std::min(first + 4, count);
    const auto of = [&](std::size_t k) { return &moved[std::min(first + k, end - 1)]; };
    std::array<Vector<4>, N> crossings;
    for (std::size_t b = 0; b < end; ++b) {
      crossings[b] = change.dots(rows[b], {of(0), of(1), of(2), of(3)});
    }
    for (std::size_t a = first; a < end; ++a) {
      Vector<N>& row = moved[a];
      for (std::size_t b = 0; b <= a; ++b) {
        row[rows[b]] += crossings[b][a - first];
      }
      // Where it meets a later changed row, that row overwrites it.
      covariance[rows[a]] = row;
#pragma GCC unroll 32
      for (std::size_t j = 0; j < N; ++j) {
        covariance[j][rows[a]] = row[j];
      }
    }
  }
}

/// M measured values, linearised about the predicted state.
template <std::size_t M, std::size_t N>
struct Measurement {
  Vector<M> innovation{};  ///< Measured less predicted, with angles wrapped.
  Sparse<M, N> jacobian;   ///< H: how the prediction changes with the state.
  Covariance<M> noise{};   ///< R. Only the lower triangle is read.
};

struct Outcome {
  /// The normalised innovation squared. Its mean is M in a filter whose noises are right. Infinite
  /// if the measurement is not finite, or H P H' + R is not positive definite.
  double nis = std::numeric_limits<double>::infinity();
  bool used = false;  ///< If not, nothing has changed.
};

namespace detail {

/// Replaces the lower triangle by L, with L L' the matrix. False if there is no such L.
template <std::size_t M>
bool factor(Covariance<M>& matrix) {
  for (std::size_t i = 0; i < M; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      double rest = matrix[i][j];
      for (std::size_t k = 0; k < j; ++k) {
        rest -= matrix[i][k] * matrix[j][k];
      }
      if (j < i) {
        matrix[i][j] = rest / matrix[j][j];
      } else if (rest > 0 && std::isfinite(rest)) {
        matrix[i][i] = std::sqrt(rest);
      } else {
        return false;
      }
    }
  }
  return true;
}

/// P -= W' W, for the rows from First on. Each band of ten is worked out as far as the diagonal,
/// and mirrored.
template <std::size_t First = 0, std::size_t M, std::size_t N>
void subtract_square(Covariance<N>& covariance, const std::array<Vector<N>, M>& w) {
  constexpr std::size_t end = std::min(First + 10, N);
  for (std::size_t i = First; i < end; ++i) {
    Vector<end> row;
    std::copy_n(covariance[i].begin(), end, row.begin());
    for (std::size_t m = 0; m < M; ++m) {
      add_multiple(row, -w[m][i], w[m]);
    }
    std::copy_n(row.begin(), end, covariance[i].begin());
    if constexpr (First > 0) {
#pragma GCC unroll 32
      for (std::size_t j = 0; j < First; ++j) {
        covariance[j][i] = row[j];
      }
    }
  }
  if constexpr (end < N) {
    subtract_square<end>(covariance, w);
  }
}

}  // namespace detail

/// e' P^-1 e, from the lower triangle of P. Of a true error this is the NEES, whose mean is M in a
/// consistent filter. Infinite if P is not positive definite.
template <std::size_t M>
double normalised_square(Vector<M> error, Covariance<M> covariance) {
  if (!detail::factor(covariance)) {
    return std::numeric_limits<double>::infinity();
  }
  double sum = 0;
  for (std::size_t i = 0; i < M; ++i) {
    for (std::size_t k = 0; k < i; ++k) {
      error[i] -= covariance[i][k] * error[k];
    }
    error[i] /= covariance[i][i];
    sum += error[i] * error[i];
  }
  return sum;
}

/// Takes in a measurement, unless its NIS is above `gate`. `correction` holds what earlier updates
/// about the same predicted state have found, and grows by this one's. So independent measurements
/// give the same result, and the same sum of NIS, one by one (M = 1) as in one block.
///
///   L L' = H P H' + R,  W = L^-1 H P,  z = L^-1 (innovation - H correction)
///   NIS = z' z,  correction += W' z,  P -= W' W
template <std::size_t M, std::size_t N>
Outcome update(Covariance<N>& covariance, Vector<N>& correction,
               const Measurement<M, N>& measurement,
               double gate = std::numeric_limits<double>::infinity()) {
  std::array<Vector<N>, M> w;
  Covariance<M> lower = measurement.noise;
  for (std::size_t i = 0; i < M; ++i) {
    w[i] = measurement.jacobian.times(i, covariance);
    for (std::size_t j = 0; j <= i; ++j) {
      lower[i][j] += measurement.jacobian.dot(j, w[i]);
    }
  }
  if (!detail::factor(lower)) {
    return {};
  }
  Vector<M> z{};
  double nis = 0;
  for (std::size_t i = 0; i < M; ++i) {
    Vector<N> row = w[i];
    z[i] = measurement.innovation[i] - measurement.jacobian.dot(i, correction);
    for (std::size_t k = 0; k < i; ++k) {
      z[i] -= lower[i][k] * z[k];
      detail::add_multiple(row, -lower[i][k], w[k]);
    }
    const double scale = 1 / lower[i][i];
    for (std::size_t j = 0; j < N; ++j) {
      w[i][j] = scale * row[j];
    }
    z[i] *= scale;
    nis += z[i] * z[i];
  }
  if (!std::isfinite(nis)) {
    return {};
  }
  if (nis > gate) {
    return {nis, false};
  }
  for (std::size_t i = 0; i < M; ++i) {
    detail::add_multiple(correction, z[i], w[i]);
  }
  detail::subtract_square(covariance, w);
  return {nis, true};
}

}  // namespace kalman
