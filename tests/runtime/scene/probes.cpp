// Nodes that give a scene what no stock node does.
#include <cmath>
#include <kinegraph/node.hpp>
#include <kinegraph/shape.hpp>
#include <limits>

namespace {

struct Drawing {
  kg::Output<std::array<kg::Shape, 4>> shapes{"shapes", "a ball, a box, a capsule and a gap"};
  kg::Output<kg::Quaternion> turn{"turn", "a quarter turn about z"};
  kg::Output<double> broken{"broken", "0 in the first second, then NaN"};
  kg::Output<kg::Array<float>> cloud{"cloud", "50 x 50 points in the unit square", kg::unit("m")};

  void configure(kg::Setup setup) const { setup.set_length(cloud, 3 * 50 * 50); }

  void step(kg::Tick tick) const {
    const kg::Quaternion quarter{std::sqrt(0.5), 0, 0, std::sqrt(0.5)};
    shapes.publish({kg::Shape::sphere({1, 0, 0}, 0.2, {255, 0, 0, 255}),
                    kg::Shape::box({0, 1, 0}, {0.6, 0.2, 0.2}, quarter, {0, 255, 0, 255}),
                    kg::Shape::capsule({-1, 0, 0}, {-1, 1, 0}, 0.1), kg::Shape{}});
    turn.publish(quarter);
    broken.publish(tick.time < 1 ? 0 : std::numeric_limits<double>::quiet_NaN());
    auto point = cloud.write().begin();
    for (int row = 0; row < 50; ++row) {
      for (int column = 0; column < 50; ++column, point += 3) {
        point[0] = static_cast<float>(column) / 49;
        point[1] = static_cast<float>(row) / 49;
      }
    }
  }
};

KINEGRAPH_NODE(Drawing, "test.drawing");

struct Relay {
  kg::Input<kg::Any> in{"in", "anything"};
  kg::Output<kg::Any> out{"out", "the same", kg::like(in)};

  void step() const { out.forward(in); }
};

KINEGRAPH_NODE(Relay, "test.relay");

}  // namespace
