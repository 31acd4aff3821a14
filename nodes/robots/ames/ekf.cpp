#include <bit>
#include <kinegraph/node.hpp>

#include "nodes/robots/ames/estimator.hpp"
#include "nodes/robots/ames/relative_filter.hpp"

namespace ames {

/// Each step predicts, takes in both IMUs as current, and then any new pose at its true age.
/// Without poses it coasts on the IMUs, and then stops; the next pose restarts it, with the biases
/// kept.
struct Ekf {
  using Ten = std::array<double, 10>;

  EstimatorPorts ports{0.6};
  kg::Input<kg::Vec3> accelerometer{"accelerometer", "the body's, in its frame: up, at rest",
                                    kg::unit("m/s^2")};
  kg::Output<FilterState> mean{"state", "all 30 states"};
  kg::Output<FilterState> deviation{"deviation", "the standard deviation of each"};
  kg::Output<StateCovariance> covariance{"covariance", "30 x 30, in the order of the state"};
  kg::Output<Six> pose_innovation{"pose_innovation", "measured less predicted, in m and rad"};
  kg::Output<double> pose_nis{"pose_nis", "its normalised square; 6 on average, if all is as told",
                              kg::unit("1")};
  kg::Output<std::array<double, 12>> inertial_innovation{
      "inertial_innovation", "of the gyro, the frame's rate, the accelerometer and the frame's"};
  kg::Output<double> inertial_nis{"inertial_nis", "its normalised square; likewise 12",
                                  kg::unit("1")};

  kg::Param<Ten> process_noise{
      "process_noise", "the variance that each 3-vector of the state gains in a second",
      kg::between(0, 1e9), kg::defaults_to_json("[0, 0, 0, 0.1, 0, 3, 3, 100, 1e-8, 1e-6]"),
      kg::tunable};
  kg::Param<Ten> initial_deviation{
      "initial_deviation", "of each 3-vector at the first pose", kg::between(0, 1e3),
      kg::defaults_to_json("[0.01, 0.01, 0.05, 0.05, 0.05, 0.5, 0.5, 1, 0.03, 0.3]")};
  kg::Param<double> gyro_noise{"gyro_noise",      "standard deviation of the body's gyro",
                               kg::unit("rad/s"), kg::positive,
                               kg::tunable,       kg::defaults_to(0.005)};
  kg::Param<double> accelerometer_noise{"accelerometer_noise", "of its accelerometer",
                                        kg::unit("m/s^2"),     kg::positive,
                                        kg::tunable,           kg::defaults_to(0.05)};
  kg::Param<double> frame_rate_noise{"frame_rate_noise", "of the virtual camera's rate",
                                     kg::unit("rad/s"),  kg::positive,
                                     kg::tunable,        kg::defaults_to(0.002)};
  kg::Param<double> frame_acceleration_noise{"frame_acceleration_noise",
                                             "of its acceleration",
                                             kg::unit("m/s^2"),
                                             kg::positive,
                                             kg::tunable,
                                             kg::defaults_to(0.01)};
  kg::Param<double> gate{"gate",        "a pose with a larger NIS is refused",
                         kg::unit("1"), kg::positive,
                         kg::tunable,   kg::defaults_to(1e4)};
  kg::Param<double> suspect{"suspect",     "ten poses in a row with a larger NIS give a warning",
                            kg::unit("1"), kg::positive,
                            kg::tunable,   kg::defaults_to(400)};
  kg::Param<bool> compensate_age{"compensate_age", "if false, a late pose counts as current",
                                 kg::defaults_to(true), kg::tunable};
  kg::Counter refused{"poses_refused", "by the gate, or for a covariance that is none"};

  struct State {
    RelativeFilter filter;
    Track track;
    std::uint64_t surprises = 0;  // the poses in a row whose NIS was suspect
  };

  static StateVector for_each_axis(const Ten& values) {
    StateVector all{};
    for (std::size_t i = 0; i < state_count; ++i) {
      all[i] = values[i / 3];
    }
    return all;
  }

  void step(State& state, kg::Tick tick) const {
    ports.check_gap(state.track, tick);
    const bool seen = ports.has_new_pose(state.track, tick.now);
    if (state.track.alive) {
      carry_on(state, tick, seen);
    } else if (seen) {
      state.filter.restart(*ports.pose, for_each_axis(*initial_deviation));
      state.track.begin();
      ports.note_pose(state.track, tick.now);
    }
    report(state, tick.now);
  }

  void carry_on(State& state, const kg::Tick& tick, bool seen) const {
    RelativeFilter& filter = state.filter;
    filter.predict(tick.dt, for_each_axis(*process_noise));
    // A sample that is taken in twice would count as twice the evidence.
    if (ports.gyro.fresh() && accelerometer.fresh()) {
      const auto inertial = inertial_measurement(
          filter.state, {*ports.gyro, *accelerometer}, *ports.motion,
          {*gyro_noise, *frame_rate_noise, *accelerometer_noise, *frame_acceleration_noise});
      const kalman::Outcome outcome = filter.update(inertial);
      if (outcome.used) {
        inertial_innovation.publish(inertial.innovation, tick.now);
        inertial_nis.publish(outcome.nis, tick.now);
      }
      ports.end_if(!outcome.used, state.track);
    }
    if (seen) {
      take_pose(state, tick);
    }
    ports.check_silence(state.track, tick.now);
  }

  void take_pose(State& state, const kg::Tick& tick) const {
    const kg::Time now = tick.now;
    const kg::Time measured = ports.pose.measured();
    const double age = *compensate_age ? kg::seconds(now - measured) : 0;
    const auto measurement = pose_measurement(state.filter.state, *ports.pose, age);
    const kalman::Outcome outcome = state.filter.update(measurement, *gate);
    if (std::isfinite(outcome.nis)) {
      pose_innovation.publish(measurement.innovation, measured);
      pose_nis.publish(outcome.nis, measured);
    }
    state.surprises = outcome.nis > *suspect ? state.surprises + 1 : 0;
    if (state.surprises == 10) {
      tick.warn("the poses disagree with the IMUs: a sensor is faulty, or mounted the wrong way");
    }
    if (outcome.used) {
      ports.note_pose(state.track, now);
    } else {
      refused.add();
    }
  }

  void report(const State& state, kg::Time now) const {
    const auto x = std::bit_cast<FilterState>(state.filter.state);
    Estimate estimate;
    if (state.track.alive) {
      const Matrix3 attitude = spatial::from_roll_pitch_yaw(spatial::vector(x.angles));
      estimate = {x.position, spatial::quaternion(attitude), x.velocity, x.body_rate, x.frame_rate};
      StateVector deviations{};
      for (std::size_t i = 0; i < state_count; ++i) {
        deviations[i] = std::sqrt(std::max(state.filter.covariance[i][i], 0.0));
      }
      mean.publish(x, now);
      deviation.publish(std::bit_cast<FilterState>(deviations), now);
      covariance.publish(state.filter.covariance, now);
    } else {
      estimate.body_rate =
          spatial::plain(spatial::vector(*ports.gyro) - spatial::vector(x.gyro_bias));
    }
    ports.publish(estimate, state.track, now);
  }
};

KINEGRAPH_NODE(Ekf, "ames.ekf", "Fuses late poses with the IMUs of the body and the camera");

}  // namespace ames
