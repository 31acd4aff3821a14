#include "drivers/ros2/codec.hpp"

#include "drivers/ros2/decode.hpp"
#include "drivers/ros2/encode.hpp"

namespace device::ros2 {
namespace {

using namespace wire;

template <class Message>
constexpr bool stamped = requires(Message message) {
  message.header;
};

template <class Message>
dds_time_t read_message(const void* sample, const Topic& topic, Parts& parts) {
  const auto& message = *static_cast<const Message*>(sample);
  take(message, topic, parts);
  if constexpr (stamped<Message>) {
    if (parts.has_any()) {
      expect_frame("frame_id", message.header.frame_id, topic.frame_id);
    }
    return DDS_SECS(message.header.stamp.sec) + message.header.stamp.nanosec;
  }
  return 0;
}

template <class Message>
dds_return_t write_message(dds_entity_t writer, const Topic& topic, const Parts& parts,
                           [[maybe_unused]] dds_time_t stamp) {
  Message message{};
  Lent lent;
  fill(message, topic, parts, lent);
  if constexpr (stamped<Message>) {
    message.header = Header{{static_cast<std::int32_t>(stamp / DDS_NSECS_IN_SEC),
                             static_cast<std::uint32_t>(stamp % DDS_NSECS_IN_SEC)},
                            lend(topic.frame_id)};
  }
  return dds_write(writer, &message);
}

template <class Message>
constexpr Codec codec(std::string_view type, const dds_topic_descriptor_t& descriptor) {
  return {type, &descriptor, read_message<Message>, write_message<Message>};
}

}  // namespace

const Codec& codec_of(std::string_view type) {
  static const std::array codecs{
      codec<Float64>("std_msgs/msg/Float64", std_msgs_msg_dds__Float64__desc),
      codec<MultiArray>("std_msgs/msg/Float64MultiArray",
                        std_msgs_msg_dds__Float64MultiArray__desc),
      codec<Imu>("sensor_msgs/msg/Imu", sensor_msgs_msg_dds__Imu__desc),
      codec<Joy>("sensor_msgs/msg/Joy", sensor_msgs_msg_dds__Joy__desc),
      codec<JointState>("sensor_msgs/msg/JointState", sensor_msgs_msg_dds__JointState__desc),
      codec<Twist>("geometry_msgs/msg/Twist", geometry_msgs_msg_dds__Twist__desc),
      codec<PoseStamped>("geometry_msgs/msg/PoseStamped", geometry_msgs_msg_dds__PoseStamped__desc),
      codec<WrenchStamped>("geometry_msgs/msg/WrenchStamped",
                           geometry_msgs_msg_dds__WrenchStamped__desc),
      codec<Odometry>("nav_msgs/msg/Odometry", nav_msgs_msg_dds__Odometry__desc)};
  for (const Codec& one : codecs) {
    if (one.type == type) {
      return one;
    }
  }
  throw std::logic_error("there is no codec for " + std::string(type));
}

}  // namespace device::ros2
