// The ports of each message type. `Way` makes them the outputs of a subscriber, or the inputs of a
// publisher. `all` lists them in the order of the message's Parts.
#pragma once

#include <set>
#include <tuple>

#include "drivers/ros2/params.hpp"
#include "drivers/ros2/parts.hpp"
#include "nodes/shared/spatial/signals.hpp"

namespace device::ros2 {

struct Arriving {
  static constexpr bool arrives = true;
  template <class T>
  using Port = kg::Output<T>;

  template <class T>
  static void set_length(kg::Setup setup, const Port<T>& port, std::size_t length) {
    setup.set_length(port, length);
  }
  template <class T>
  static void set_unit(kg::Setup setup, const Port<T>& port, std::string_view unit) {
    setup.set_unit(port, unit);
  }
  template <class A, class B>
  static void either(kg::Setup /*setup*/, const A& /*one*/, const B& /*other*/,
                     const char* /*both*/) {}
};

struct Leaving {
  static constexpr bool arrives = false;
  template <class T>
  struct Port : kg::Input<T> {
    template <class... Options>
    Port(const char* name, const char* help, const Options&... options)
        : kg::Input<T>(name, help, options..., kg::optional) {}
  };

  template <class T>
  static void set_length(kg::Setup setup, const kg::Input<T>& port, std::size_t length) {
    setup.expect_length(port, length);
  }
  template <class T>
  static void set_unit(kg::Setup setup, const kg::Input<T>& port, std::string_view unit) {
    setup.expect_unit(port, unit);
  }
  template <class A, class B>
  static void either(kg::Setup setup, const A& one, const B& other, const char* both) {
    if (one.wired() && other.wired()) {
      setup.fail(other, std::string(both) + " fill in the same field, so wire only one");
    }
  }
};

template <class Way, class T>
using Port = typename Way::template Port<T>;

/// What a message type has unless it says otherwise.
struct Plain {
  static constexpr bool can_hold = false;  // whether its first port's last value can be safe
  kg::Unit unit;                           // of its numbers in ROS

  /// Readies a command of finite numbers for sending. Returns why it cannot be sent, or nullptr.
  static const char* finish(Parts& /*command*/) { return nullptr; }
};

template <class Way>
struct Stamped : Plain {
  kg::Param<std::string> frame_id{
      "frame_id", Way::arrives ? "if given, messages in other frames are refused" : "of the header",
      kg::defaults_to("")};
};

template <class Way>
struct Float64Unit : Plain {
  static constexpr bool can_hold = true;
  kg::Param<std::optional<std::string>> unit_name{"unit", "that of the numbers in ROS"};

  template <class Data>
  void read_unit(kg::Setup setup, const Data& data) {
    if (*unit_name) {
      unit = setup.parse_unit(unit_name, **unit_name);
      Way::set_unit(setup, data, unit.si);
    }
  }
};

template <class Way>
struct Float64Ports : Float64Unit<Way> {
  static constexpr const char* type = "std_msgs/msg/Float64";
  Port<Way, double> data{"data", "the number"};

  auto all() const { return std::tie(data); }
  void configure(kg::Setup setup, Topic& /*topic*/) { this->read_unit(setup, data); }
};

struct Length {
  kg::Param<std::size_t> length{"length", "messages of any other are refused",
                                kg::between(1, longest)};
};
struct NoParams {};

template <class Way>
struct MultiArrayPorts : Float64Unit<Way> {
  static constexpr const char* type = "std_msgs/msg/Float64MultiArray";
  Port<Way, kg::Values> data{"data", "the numbers"};
  std::conditional_t<Way::arrives, Length, NoParams> params;

  auto all() const { return std::tie(data); }
  void configure(kg::Setup setup, Topic& /*topic*/) {
    this->read_unit(setup, data);
    if constexpr (Way::arrives) {
      setup.set_length(data, *params.length);
    }
  }
};

template <class Way>
struct ImuPorts : Stamped<Way> {
  static constexpr const char* type = "sensor_msgs/msg/Imu";
  Port<Way, kg::Vec3> gyro{"gyro", "in the sensor's frame", kg::unit("rad/s")};
  Port<Way, kg::Vec3> accelerometer{"accelerometer", "likewise: up, at rest", kg::unit("m/s^2")};
  Port<Way, spatial::Imu> both{"imu", "those two as one"};
  Port<Way, kg::Quaternion> orientation{"orientation", "from the sensor to the world"};

  auto all() const { return std::tie(gyro, accelerometer, both, orientation); }
  void configure(kg::Setup setup, Topic& /*topic*/) {
    Way::either(setup, gyro, both, "gyro and imu");
    Way::either(setup, accelerometer, both, "accelerometer and imu");
  }
};

struct JoyCounts {
  kg::Param<std::size_t> axes{"axes", "how many it has", kg::between(0, longest)};
  kg::Param<std::size_t> buttons{"buttons", "how many it has", kg::between(0, longest)};
};

template <class Way>
struct JoyPorts : Stamped<Way> {
  static constexpr const char* type = "sensor_msgs/msg/Joy";
  Port<Way, kg::Values> axes{"stick", "each axis, from -1 to 1", kg::unit("1")};
  Port<Way, kg::Array<bool>> buttons{"pressed", "each button"};
  std::conditional_t<Way::arrives, JoyCounts, NoParams> counts;

  auto all() const { return std::tie(axes, buttons); }
  void configure(kg::Setup setup, Topic& topic) {
    if constexpr (Way::arrives) {
      if (*counts.axes + *counts.buttons == 0) {
        setup.fail(counts.axes, "it needs an axis or a button");
      }
      topic.lengths = {*counts.axes, *counts.buttons};
      setup.set_length(axes, std::max<std::size_t>(*counts.axes, 1));
      setup.set_length(buttons, std::max<std::size_t>(*counts.buttons, 1));
    }
  }
};

template <class Way>
struct JointStatePorts : Stamped<Way> {
  enum class Kind { revolute, prismatic, mixed };

  static constexpr const char* type = "sensor_msgs/msg/JointState";
  static constexpr bool can_hold = true;
  Port<Way, kg::Values> position{"position", "of each joint"};
  Port<Way, kg::Values> velocity{"velocity", "of each joint"};
  Port<Way, kg::Values> effort{"effort", "of each joint"};
  kg::Param<std::vector<std::string>> names{"names", "of the joints, in the order of the ports",
                                            kg::min_items(1)};
  kg::Param<Kind> kind{"joints", "their kind, which gives the units; mixed ones have none",
                       kg::choices("revolute", "prismatic", "mixed"), kg::defaults_to("revolute")};

  auto all() const { return std::tie(position, velocity, effort); }
  void configure(kg::Setup setup, Topic& topic) {
    if (names->size() > longest) {
      setup.fail(names, "the most is " + std::to_string(longest) + " joints");
    }
    std::set<std::string> seen;
    for (const std::string& name : *names) {
      expect_text(setup, names, name);
      if (!seen.insert(name).second) {
        setup.fail(names, "it has \"" + name + "\" twice");
      }
    }
    topic.joints = *names;
    const auto describe = [&](const auto& port, const char* revolute, const char* prismatic) {
      Way::set_length(setup, port, names->size());
      if (*kind != Kind::mixed) {
        Way::set_unit(setup, port, *kind == Kind::revolute ? revolute : prismatic);
      }
    };
    describe(position, "rad", "m");
    describe(velocity, "rad/s", "m/s");
    describe(effort, "N*m", "N");
  }
};

template <class Way>
struct TwistPorts : Plain {
  static constexpr const char* type = "geometry_msgs/msg/Twist";
  Port<Way, kg::Vec3> linear{"linear", "usually forward, left, up", kg::unit("m/s")};
  Port<Way, kg::Vec3> angular{"angular", "about the same axes", kg::unit("rad/s")};
  Port<Way, double> speed{"speed", "linear.x alone", kg::unit("m/s")};
  Port<Way, double> turn_rate{"turn_rate", "angular.z alone", kg::unit("rad/s")};

  auto all() const { return std::tie(linear, angular, speed, turn_rate); }
  void configure(kg::Setup setup, Topic& /*topic*/) {
    Way::either(setup, linear, speed, "linear and speed");
    Way::either(setup, angular, turn_rate, "angular and turn_rate");
  }
};

template <class Way>
struct PosePorts : Stamped<Way> {
  static constexpr const char* type = "geometry_msgs/msg/PoseStamped";
  static constexpr bool can_hold = true;
  Port<Way, spatial::Pose> pose{"pose", "in frame_id"};

  auto all() const { return std::tie(pose); }
  void configure(kg::Setup /*setup*/, Topic& /*topic*/) {}

  /// A guard clamps each number by itself, which can leave no rotation.
  static const char* finish(Parts& command) {
    const bool good =
        !command.has(pose_stamped::pose) || normalise(command[pose_stamped::pose].last(4));
    return good ? nullptr
                : "its orientation is not a quaternion of length 1; see the wire's limits, safe "
                  "and idle";
  }
};

template <class Way>
struct WrenchPorts : Stamped<Way> {
  static constexpr const char* type = "geometry_msgs/msg/WrenchStamped";
  Port<Way, kg::Vec3> force{"force", "in frame_id", kg::unit("N")};
  Port<Way, kg::Vec3> torque{"torque", "about its origin", kg::unit("N*m")};
  Port<Way, std::array<double, 6>> both{"wrench", "[force, torque]"};

  auto all() const { return std::tie(force, torque, both); }
  void configure(kg::Setup setup, Topic& /*topic*/) {
    Way::either(setup, force, both, "force and wrench");
    Way::either(setup, torque, both, "torque and wrench");
  }
};

template <class Way>
struct OdometryPorts : Stamped<Way> {
  static constexpr const char* type = "nav_msgs/msg/Odometry";
  Port<Way, spatial::Pose> pose{"pose", "of child_frame_id, in frame_id"};
  Port<Way, spatial::PoseWithCovariance> fix{"fix", "the same with its covariance"};
  Port<Way, kg::Vec3> velocity{"velocity", "in frame_id", kg::unit("m/s"), kg::frame("world")};
  Port<Way, kg::Vec3> body_velocity{"body_velocity", "the same in child_frame_id, as ROS has it",
                                    kg::unit("m/s"), kg::frame("body")};
  Port<Way, kg::Vec3> spin{"angular_velocity", "in child_frame_id", kg::unit("rad/s"),
                           kg::frame("body")};
  kg::Param<std::string> child_frame_id{"child_frame_id", "the body's frame, likewise",
                                        kg::defaults_to("")};

  auto all() const { return std::tie(pose, fix, velocity, body_velocity, spin); }
  void configure(kg::Setup setup, Topic& topic) {
    expect_text(setup, child_frame_id, *child_frame_id);
    topic.child_frame_id = *child_frame_id;
    Way::either(setup, pose, fix, "pose and fix");
    Way::either(setup, velocity, body_velocity, "velocity and body_velocity");
    if constexpr (!Way::arrives) {
      if (!pose.wired() && !fix.wired()) {
        setup.fail("it needs a wire into pose or fix");
      }
    }
  }
};

}  // namespace device::ros2
