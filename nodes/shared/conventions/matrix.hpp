// Matrix products with one fixed order of summation. Eigen's order follows the vector width that it
// was built for and, in large products, the processor's cache sizes, so its last bits vary.
#pragma once

#include <cstddef>
#include <kinegraph/values.hpp>
#include <vector>

namespace stock {

inline kg::Matrix zeros(std::size_t rows, std::size_t columns) {
  return {rows, columns, std::vector<double>(rows * columns)};
}

inline kg::Matrix identity(std::size_t size) {
  kg::Matrix result = zeros(size, size);
  for (std::size_t i = 0; i < size; ++i) {
    result.cells[i * size + i] = 1;
  }
  return result;
}

/// One element of matrix * vector, summed from the first column on.
template <class Vector>
double row_times(const kg::Matrix& matrix, std::size_t row, const Vector& vector) {
  double sum = 0;
  for (std::size_t column = 0; column < matrix.columns; ++column) {
    sum += matrix(row, column) * vector[column];
  }
  return sum;
}

inline kg::Matrix product(const kg::Matrix& left, const kg::Matrix& right) {
  kg::Matrix result = zeros(left.rows, right.columns);
  for (std::size_t row = 0; row < left.rows; ++row) {
    for (std::size_t inner = 0; inner < left.columns; ++inner) {
      for (std::size_t column = 0; column < right.columns; ++column) {
        result.cells[row * right.columns + column] += left(row, inner) * right(inner, column);
      }
    }
  }
  return result;
}

}  // namespace stock
