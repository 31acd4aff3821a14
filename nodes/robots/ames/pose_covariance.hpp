// The 6 x 6 covariance of a pose, as its blocks.
#pragma once

#include <array>

#include "nodes/shared/spatial/rotation.hpp"

namespace ames {

struct PoseCovariance {
  spatial::Matrix3 shift;
  spatial::Matrix3 mixed;  ///< The turn's rows and the shift's columns.
  spatial::Matrix3 turn;

  explicit PoseCovariance(const std::array<double, 36>& cells) {
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) {
        shift(i, j) = cells[6 * i + j];
        mixed(i, j) = cells[6 * (i + 3) + j];
        turn(i, j) = cells[6 * (i + 3) + j + 3];
      }
    }
  }

  /// Becomes the covariance of `of_shift` times the shift and `of_turn` times the turn.
  void map(const spatial::Matrix3& of_shift, const spatial::Matrix3& of_turn) {
    const auto between = [](const spatial::Matrix3& left, spatial::Matrix3& block,
                            const spatial::Matrix3& right) {
      const spatial::Matrix3 half = left * block;
      const spatial::Matrix3 back = right.transpose();
      block = half * back;
    };
    between(of_shift, shift, of_shift);
    between(of_turn, mixed, of_shift);
    between(of_turn, turn, of_turn);
  }

  std::array<double, 36> cells() const {
    std::array<double, 36> all{};
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) {
        all[6 * i + j] = shift(i, j);
        all[6 * i + j + 3] = mixed(j, i);
        all[6 * (i + 3) + j] = mixed(i, j);
        all[6 * (i + 3) + j + 3] = turn(i, j);
      }
    }
    return all;
  }
};

}  // namespace ames
