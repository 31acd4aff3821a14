// Textbook matrix arithmetic, against which the sparse code is held.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "nodes/shared/kalman/kalman.hpp"

namespace ames::test {

using Dense = std::vector<std::vector<double>>;

inline Dense diagonal_matrix(std::size_t rows, std::size_t columns, double diagonal = 0) {
  Dense m(rows, std::vector<double>(columns));
  for (std::size_t i = 0; i < std::min(rows, columns); ++i) {
    m[i][i] = diagonal;
  }
  return m;
}

inline Dense transposed(const Dense& a) {
  Dense t = diagonal_matrix(a[0].size(), a.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < t.size(); ++j) {
      t[j][i] = a[i][j];
    }
  }
  return t;
}

inline Dense product(const Dense& a, const Dense& b) {
  Dense c = diagonal_matrix(a.size(), b[0].size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t k = 0; k < b.size(); ++k) {
      for (std::size_t j = 0; j < b[0].size(); ++j) {
        c[i][j] += a[i][k] * b[k][j];
      }
    }
  }
  return c;
}

/// a + factor b
inline Dense sum(Dense a, const Dense& b, double factor = 1) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < a[0].size(); ++j) {
      a[i][j] += factor * b[i][j];
    }
  }
  return a;
}

/// Of a positive definite matrix, by Gauss and Jordan.
inline Dense inverse(Dense a) {
  Dense b = diagonal_matrix(a.size(), a.size(), 1);
  for (std::size_t k = 0; k < a.size(); ++k) {
    const double pivot = a[k][k];
    for (std::size_t j = 0; j < a.size(); ++j) {
      a[k][j] /= pivot;
      b[k][j] /= pivot;
    }
    for (std::size_t i = 0; i < a.size(); ++i) {
      const double factor = i == k ? 0 : a[i][k];
      for (std::size_t j = 0; j < a.size(); ++j) {
        a[i][j] -= factor * a[k][j];
        b[i][j] -= factor * b[k][j];
      }
    }
  }
  return b;
}

inline double largest_difference(const Dense& a, const Dense& b) {
  double largest = 0;
  for (const std::vector<double>& row : sum(a, b, -1)) {
    for (const double cell : row) {
      largest = std::isnan(cell) ? INFINITY : std::max(largest, std::abs(cell));
    }
  }
  return largest;
}

template <std::size_t N>
Dense column(const std::array<double, N>& values) {
  return transposed({{values.begin(), values.end()}});
}

template <std::size_t N>
Dense dense(const kalman::Covariance<N>& matrix) {
  Dense rows;
  for (const kalman::Vector<N>& row : matrix) {
    rows.emplace_back(row.begin(), row.end());
  }
  return rows;
}

template <std::size_t M, std::size_t N>
Dense dense(const kalman::Sparse<M, N>& matrix) {
  Dense rows = diagonal_matrix(M, N);
  for (std::size_t j = 0; j < N; ++j) {
    kalman::Vector<N> unit{};
    unit[j] = 1;
    for (std::size_t i = 0; i < M; ++i) {
      rows[i][j] = matrix.dot(i, unit);
    }
  }
  return rows;
}

}  // namespace ames::test
