#include <bit>
#include <kinegraph/node.hpp>

#include "nodes/robots/ames/control_law.hpp"
#include "nodes/robots/ames/relative_filter.hpp"

namespace ames {

/// Holds the controller's reference and estimate against the simulation's truth.
struct Monitor {
  kg::Input<spatial::Pose> body{"body", "its true pose in the world"};
  kg::Input<kg::Vec3> body_velocity{"body_velocity", "in the world", kg::unit("m/s")};
  kg::Input<kg::Vec3> camera_position{"camera_position", "in the world", kg::unit("m")};
  kg::Input<kg::Vec3> camera_velocity{"camera_velocity", "in the world", kg::unit("m/s")};
  kg::Input<kg::Quaternion> frame{"frame", "a virtual camera on the true attitude"};
  kg::Input<kg::Vec3> frame_rate{"frame_rate", "in its own frame", kg::unit("rad/s")};
  kg::Input<spatial::Pose> reference{"reference", "the controller's", kg::optional};
  kg::Input<Mode> mode{"mode", "the controller's", kg::optional};
  kg::Input<Estimate> estimate{"estimate", "the controller's", kg::optional};
  kg::Input<FilterState> filter{"filter", "the EKF's state", kg::optional};
  kg::Input<StateCovariance> covariance{"covariance", "the EKF's", kg::optional};

  kg::Output<Six> error{"error",
                        "[x, y, z, roll, pitch, yaw] to the reference; 0 until one is set"};
  kg::Output<double> distance{"distance", "the length of the first three", kg::unit("m")};
  kg::Output<spatial::Pose> target{"target", "the reference, in the world"};
  kg::Output<double> estimate_error{"estimate_error", "how far off the estimated position is",
                                    kg::unit("m")};
  kg::Output<Six> bias_error{"bias_error",
                             "of the gyro's and the accelerometer's estimated biases"};
  kg::Output<double> nees{"nees", "the normalised squared error of pose, velocity and biases",
                          kg::unit("1")};
  kg::Output<bool> coasting{"coasting", "whether the mode is that, for a scene"};
  kg::Output<bool> holding{"holding", "likewise"};
  kg::Output<double> hold_travel{"hold_travel", "since holding began, while it lasts",
                                 kg::unit("m")};
  kg::Output<double> hold_turn{"hold_turn", "likewise", kg::unit("rad")};

  kg::Param<kg::Vec3> gyro_bias{"gyro_bias", "the true one", kg::unit("rad/s")};
  kg::Param<kg::Vec3> accelerometer_bias{"accelerometer_bias", "the true one", kg::unit("m/s^2")};

  struct State {
    spatial::Pose held;
    bool holding = false;
  };

  void step(State& state, kg::Tick tick) const {
    const spatial::Transform camera{spatial::vector(*camera_position), spatial::rotation(*frame)};
    const spatial::Transform seen = camera.inverse() * spatial::transform(*body);
    Six off{};
    if (reference.present()) {
      const spatial::Transform wanted = spatial::transform(*reference);
      off = pose_error(wanted, seen);
      target.publish((camera * wanted).pose(), tick.now);
    }
    error.publish(off, tick.now);
    distance.publish(part(off, 0).norm(), tick.now);
    if (estimate->track != 0) {
      estimate_error.publish((spatial::vector(estimate->position) - seen.position).norm(),
                             tick.now);
    }
    if (filter.fresh() && covariance.fresh()) {
      judge_filter(camera, seen, tick.now);
    }
    watch_holding(state, tick.now);
  }

  void judge_filter(const spatial::Transform& camera, const spatial::Transform& seen,
                    kg::Time now) const {
    using spatial::vector;
    const Matrix3 back = camera.rotation.transpose();
    const Vector3 parting = vector(*body_velocity) - vector(*camera_velocity);
    const Vector3 velocity = back * parting - spatial::cross(vector(*frame_rate), seen.position);
    Six biases{};
    set_part(biases, 0, vector(filter->gyro_bias) - vector(*gyro_bias));
    set_part(biases, 3, vector(filter->accelerometer_bias) - vector(*accelerometer_bias));
    bias_error.publish(biases, now);

    kalman::Vector<15> off{};
    set_part(off, 0, vector(filter->position) - seen.position);
    set_part(off, 3,
             spatial::wrap(vector(filter->angles) - spatial::roll_pitch_yaw(seen.rotation)));
    set_part(off, 6, vector(filter->velocity) - velocity);
    std::copy(biases.begin(), biases.end(), off.begin() + 9);
    const auto index = [](std::size_t i) { return i < 9 ? i : i - 9 + at::gyro_bias; };
    kalman::Covariance<15> claimed{};
    for (std::size_t i = 0; i < 15; ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        claimed[i][j] = (*covariance)[index(i)][index(j)];
      }
    }
    nees.publish(kalman::normalised_square(off, claimed), now);
  }

  void watch_holding(State& state, kg::Time now) const {
    if (!state.holding) {
      state.held = *body;
    }
    state.holding = *mode == Mode::holding;
    holding.publish(state.holding, now);
    coasting.publish(*mode == Mode::coasting, now);
    if (state.holding) {
      const spatial::Transform moved =
          spatial::transform(state.held).inverse() * spatial::transform(*body);
      hold_travel.publish(moved.position.norm(), now);
      hold_turn.publish(spatial::rotation_vector(moved.rotation).norm(), now);
    }
  }
};

KINEGRAPH_NODE(Monitor, "ames.monitor", "Measures the true errors of a simulated manipulator");

}  // namespace ames
