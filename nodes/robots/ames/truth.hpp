// What a simulated rigid body tells of itself. Sensor models add their faults to the last two.
#pragma once

#include <kinegraph/ports.hpp>

#include "nodes/robots/ames/signals.hpp"
#include "nodes/shared/spatial/rotation.hpp"

namespace ames {

struct Truth {
  kg::Output<spatial::Pose> pose{"pose", "in the world"};
  kg::Output<kg::Vec3> velocity{"velocity", "in the world", kg::unit("m/s")};
  kg::Output<kg::Vec3> gyro{"gyro", "what a perfect gyro reads", kg::unit("rad/s")};
  kg::Output<kg::Vec3> accelerometer{"accelerometer", "what a perfect accelerometer reads",
                                     kg::unit("m/s^2")};

  /// All in the world's frame.
  void publish(const spatial::Transform& where, const spatial::Vector3& speed,
               const spatial::Vector3& spin, const spatial::Vector3& acceleration,
               kg::Time now) const {
    const spatial::Matrix3 back = where.rotation.transpose();
    const spatial::Vector3 felt = acceleration + spatial::Vector3(0, 0, gravity);
    pose.publish(where.pose(), now);
    velocity.publish(spatial::plain(speed), now);
    gyro.publish(spatial::plain(back * spin), now);
    accelerometer.publish(spatial::plain(back * felt), now);
  }
};

}  // namespace ames
