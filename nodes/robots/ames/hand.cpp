#include <kinegraph/node.hpp>
#include <vector>

#include "nodes/robots/ames/hand_motion.hpp"
#include "nodes/robots/ames/truth.hpp"

namespace ames {

using spatial::Matrix3;
using spatial::Vector3;

struct Move {
  kg::Param<Six> by{"by", "three lengths and three angles"};
  kg::Param<double> begin{"at", "when it starts", kg::unit("s"), kg::non_negative};
  kg::Param<double> duration{"duration", "how long it takes", kg::unit("s"), kg::positive,
                             kg::defaults_to(0.3)};
};

struct Sway {
  kg::Param<Six> by{"by", "from end to end: three lengths and three angles"};
  kg::Param<Six> frequency{"frequency", "of each", kg::unit("Hz"), kg::non_negative};
  kg::Param<double> begin{"at", "when it starts", kg::unit("s"), kg::non_negative};
};

/// The hand that holds the camera. It starts level, `range` from the origin and looking at it. Its
/// offset from there, [forward, left, up, roll, pitch, yaw], is the sum of its moves, its sways and
/// the smoothed goal.
struct Hand {
  kg::Input<Six> goal{"goal", "an offset to follow", kg::optional};
  Truth truth;
  kg::Output<kg::Vec3> attitude{"attitude", "[roll, pitch, yaw] in the world, wrapped",
                                kg::unit("rad")};

  kg::Param<double> range{"range", "from the origin", kg::unit("m"), kg::positive,
                          kg::defaults_to(2.5)};
  kg::Param<double> heading{"heading", "its yaw at the start", kg::unit("rad"), kg::defaults_to(0)};
  kg::Param<std::vector<Move>> moves{"moves", "each with the least jerk",
                                     kg::defaults_to_json("[]")};
  kg::Param<std::vector<Sway>> sways{"sways", "each a raised cosine", kg::defaults_to_json("[]")};
  kg::Param<double> tau{"tau", "of each of the three lags behind the goal", kg::unit("s"),
                        kg::at_least(1e-3), kg::defaults_to(0.05)};

  struct State {
    std::array<Course, 6> followed{};
  };

  void step(State& state, kg::Tick tick) const {
    std::array<Vector3, 2> offset;
    std::array<Vector3, 2> rate;
    std::array<Vector3, 2> acceleration;
    for (int i = 0; i < 6; ++i) {
      if (goal.present()) {
        state.followed[i] = following(state.followed[i], goal[i], *tau, tick.dt);
      }
      Course sum = state.followed[i];
      for (const Move& move : *moves) {
        sum = sum + least_jerk(move.by[i], *move.duration, tick.time - *move.begin);
      }
      for (const Sway& sway : *sways) {
        sum = sum + swaying(sway.by[i], sway.frequency[i], tick.time - *sway.begin);
      }
      offset[i / 3][i % 3] = sum.value;
      rate[i / 3][i % 3] = sum.rate;
      acceleration[i / 3][i % 3] = sum.acceleration;
    }
    const Vector3 turned(0, 0, *heading);
    const Matrix3 facing = spatial::from_roll_pitch_yaw(turned);
    const Vector3 place = offset[0] - Vector3(*range, 0, 0);
    const Vector3 angles = offset[1] + turned;
    if (!std::isfinite(place.sum() + angles.sum())) {
      tick.fault("the hand's pose is no longer finite: put a guard on its goal");
    }
    const spatial::Euler euler(angles);
    truth.publish({facing * place, euler.rotation()}, facing * rate[0],
                  euler.rates_to_velocity() * rate[1], facing * acceleration[0], tick.now);
    attitude.publish(spatial::plain(spatial::wrap(angles)), tick.now);
  }
};

KINEGRAPH_NODE(Hand, "ames.hand", "Simulates the hand that holds the camera");

}  // namespace ames
