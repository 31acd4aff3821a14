// Declares test.Pose otherwise than declarations.cpp does, with the same C++ name and size.
#include <kinegraph/node.hpp>

struct Pose {
  kg::Vec2 position{};
  double speed = 0;
  std::int32_t mode = 0;
  bool valid = false;
};

#ifdef HIDE_A_MEMBER
KINEGRAPH_SIGNAL(Pose, "test.Pose", kg::field("position", &Pose::position, ""),
                 kg::field("mode", &Pose::mode, ""), kg::field("valid", &Pose::valid, ""));
#else
KINEGRAPH_SIGNAL(Pose, "test.Pose", kg::field("position", &Pose::position, "", kg::unit("m")),
                 kg::field("speed", &Pose::speed, ""), kg::field("mode", &Pose::mode, ""),
                 kg::field("valid", &Pose::valid, ""));
#endif

struct OtherPose {
  kg::Output<Pose> out{"out", ""};
  void step() const { out.publish({}); }
};

KINEGRAPH_NODE(OtherPose, "bad.pose");
