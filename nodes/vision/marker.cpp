#include "nodes/vision/marker.hpp"

#include <Eigen/Cholesky>
#include <opencv2/core.hpp>

#include "nodes/shared/spatial/rotation.hpp"

namespace vision {
namespace {

using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

/// G'G, G'r and r'r, where G = d pixels / d (shift, turn) and r = blobs - pixels.
struct NormalEquations {
  Matrix6 information = Matrix6::Zero();
  Vector6 gradient = Vector6::Zero();
  double squares = 0;

  /// One coordinate of an LED that lies at `arm` from the body's origin.
  void add(const spatial::Vector3& slope, const spatial::Vector3& arm, double residual) {
    const spatial::Vector3 by_turn = spatial::cross(arm, slope);
    const std::array<double, 6> row{slope[0],   slope[1],   slope[2],
                                    by_turn[0], by_turn[1], by_turn[2]};
    for (int i = 0; i < 6; ++i) {
      gradient[i] += row[i] * residual;
      for (int j = 0; j <= i; ++j) {
        information(i, j) += row[i] * row[j];
      }
    }
    squares += residual * residual;
  }
};

/// Exactly symmetric.
std::array<double, 36> inverse_of(const Eigen::LLT<Matrix6>& factors) {
  std::array<double, 36> inverse{};
  for (int i = 0; i < 6; ++i) {
    const Vector6 unit = Vector6::Unit(i);
    const Vector6 column = factors.solve(unit);
    for (int j = 0; j <= i; ++j) {
      inverse[6 * i + j] = column[j];
      inverse[6 * j + i] = column[j];
    }
  }
  return inverse;
}

}  // namespace

Pixels Marker::project(const spatial::Pose& pose) const {
  const spatial::Transform camera_from_body = spatial::transform(pose);
  Pixels pixels;
  for (std::size_t i = 0; i < leds_.size(); ++i) {
    pixels[i] =
        camera_.project(to_optical(spatial::plain(camera_from_body * spatial::vector(leds_[i]))));
  }
  return pixels;
}

std::optional<Fit> Marker::fit(const spatial::Pose& seed, const Labels& labels,
                               std::span<const Vec2> blobs) const {
  constexpr int most_rounds = 30;
  constexpr double settled = 1e-10;  // px^2, by which a step moves the LEDs
  if (labels.count() < fewest_to_track) {
    return std::nullopt;
  }
  spatial::Transform pose = spatial::transform(seed);
  for (int round = 0; round < most_rounds; ++round) {
    NormalEquations sums;
    for (std::size_t i = 0; i < leds_.size(); ++i) {
      if (!labels.blob[i]) {
        continue;
      }
      const spatial::Vector3 arm = pose.rotation * spatial::vector(leds_[i]);
      const Vec3 point = to_optical(spatial::plain(pose.position + arm));
      const std::optional<Vec2> pixel = camera_.project(point);
      if (!pixel) {
        return std::nullopt;
      }
      const std::array<Vec3, 2> slopes = camera_.jacobian(point);
      for (std::size_t k = 0; k < 2; ++k) {
        sums.add(spatial::vector(from_optical(slopes[k])), arm,
                 blobs[*labels.blob[i]][k] - (*pixel)[k]);
      }
    }
    const Eigen::LLT<Matrix6> factors(sums.information);
    if (factors.info() != Eigen::Success) {
      return std::nullopt;
    }
    const Vector6 step = factors.solve(sums.gradient);
    pose.position += spatial::Vector3(step[0], step[1], step[2]);
    pose.rotation = spatial::from_rotation_vector({step[3], step[4], step[5]}) * pose.rotation;
    if (step.dot(sums.gradient) < settled) {
      return Fit{pose.pose(), labels, std::sqrt(sums.squares / static_cast<double>(labels.count())),
                 inverse_of(factors)};
    }
  }
  return std::nullopt;
}

spatial::Pose Marker::from_opencv(const Vec3& rotation, const Vec3& translation) const {
  const spatial::Matrix3 axes =
      spatial::from_rows(to_optical({1, 0, 0}), to_optical({0, 1, 0}), to_optical({0, 0, 1}));
  return {from_optical(translation),
          spatial::quaternion(axes * spatial::from_rotation_vector(spatial::vector(rotation)))};
}

Vec3 Marker::extents() const {
  const double share = 1 / static_cast<double>(leds_.size());
  cv::Vec3d centre;
  for (const Vec3& led : leds_) {
    centre += share * cv::Vec3d(led.data());
  }
  cv::Matx33d scatter;
  for (const Vec3& led : leds_) {
    const cv::Vec3d offset = cv::Vec3d(led.data()) - centre;
    scatter += share * (offset * offset.t());
  }
  cv::Vec3d variances;
  cv::eigen(scatter, variances);
  const auto deviation = [&](int axis) { return std::sqrt(std::max(variances[axis], 0.0)); };
  return {deviation(2), deviation(1), deviation(0)};
}

spatial::Pose seen_from(const spatial::Pose& viewpoint, const spatial::Pose& body) {
  return (spatial::transform(viewpoint).inverse() * spatial::transform(body)).pose();
}

}  // namespace vision
