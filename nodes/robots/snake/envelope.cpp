#include <kinegraph/node.hpp>

#include "nodes/robots/snake/params.hpp"
#include "nodes/robots/snake/signals.hpp"

namespace snake {

/// The dynamic safety envelope of any route (planning/envelope.hpp), and the clearance that an arm
/// on that route would keep.
struct EnvelopeNode {
  /// Half the points of a polygon are enough for a picture.
  static constexpr std::size_t drawn = Corner::samples / 2;

  kg::Input<kg::Values> route{"route", "key points one link apart; the last one repeats",
                              kg::unit("m")};
  WorldInput world;
  kg::Output<bool> followable{
      "followable",
      "whether its legs fit the arm, with no turn beyond 90 deg; if not, this is all"};
  kg::Output<double> clearance{"clearance", "at most the least of the whole motion", kg::unit("m")};
  kg::Output<kg::Values> outline{"outline", "a polyline along each corner's envelope, for a scene",
                                 kg::unit("m")};
  ArmParam arm_param;
  Arm arm;

  void configure(kg::Setup setup) {
    arm = arm_param.read(setup);
    setup.expect_length(route, points_length(arm));
    setup.set_length(outline, (drawn * arm.links + 1) * arm.dimensions());
  }

  void step() const {
    Route keys{arm.links + 1, points_of(arm, *route)};
    while (keys.count > 1 && keys.end() == keys.points[keys.count - 2]) {
      keys.pop();
    }
    const bool valid = is_sound(*world) && is_followable(arm, keys, 90 * degree);
    followable.publish(valid);
    if (!valid) {
      return;
    }
    clearance.publish(route_clearance(arm, *world, keys));
    // Each envelope ends close to the next leg, along which the line runs back to the next one.
    std::array<Vec3, drawn * max_links + 1> line{};
    std::size_t count = 0;
    for (std::size_t i = 0; i + 1 < keys.count; ++i) {
      const Corner::Outline curve =
          Corner(keys.before(i, arm), keys.points[i], keys.points[i + 1]).outline();
      for (std::size_t k = 0; k < drawn; ++k) {
        line[count++] = curve[k * (Corner::samples - 1) / (drawn - 1)];
      }
    }
    line[count++] = keys.end();
    publish_points(arm, std::span(line).first(count), outline);
  }
};

KINEGRAPH_NODE(EnvelopeNode, "snake.envelope",
               "What a snake arm sweeps along a route, and the clearance that leaves");

}  // namespace snake
