#include "drivers/ros2/commander.hpp"
#include "drivers/ros2/publisher.hpp"
#include "drivers/ros2/subscriber.hpp"

namespace device::ros2 {

#define ROS2_TOPIC(Ports, name, type)                                                         \
  KINEGRAPH_NODE(Subscriber<Ports>, "ros2.subscribe_" name, "Reads a ROS 2 topic of " type,   \
                 kg::source, kg::device);                                                     \
  KINEGRAPH_NODE(Publisher<Ports>, "ros2.publish_" name, "Sends telemetry to ROS 2 as " type, \
                 kg::sink, kg::device)

#define ROS2_COMMAND_TOPIC(Ports, name, type)            \
  ROS2_TOPIC(Ports, name, type);                         \
  KINEGRAPH_NODE(Commander<Ports>, "ros2.command_" name, \
                 "Moves something through ROS 2 with " type, kg::actuator, kg::device)

ROS2_COMMAND_TOPIC(Float64Ports, "float64", "std_msgs/Float64");
ROS2_COMMAND_TOPIC(MultiArrayPorts, "float64_multi_array", "std_msgs/Float64MultiArray");
ROS2_TOPIC(ImuPorts, "imu", "sensor_msgs/Imu");
ROS2_TOPIC(JoyPorts, "joy", "sensor_msgs/Joy");
ROS2_COMMAND_TOPIC(JointStatePorts, "joint_state", "sensor_msgs/JointState");
ROS2_COMMAND_TOPIC(TwistPorts, "twist", "geometry_msgs/Twist");
ROS2_COMMAND_TOPIC(PosePorts, "pose_stamped", "geometry_msgs/PoseStamped");
ROS2_COMMAND_TOPIC(WrenchPorts, "wrench_stamped", "geometry_msgs/WrenchStamped");
ROS2_TOPIC(OdometryPorts, "odometry", "nav_msgs/Odometry");

}  // namespace device::ros2
