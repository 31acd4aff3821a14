// The ports that the planning nodes share.
#pragma once

#include <vector>

#include "nodes/robots/snake/planning/planning.hpp"
#include "nodes/robots/snake/signals.hpp"

namespace snake {

struct ReferenceInput {
  static constexpr std::size_t most = 1000;

  kg::Input<kg::Values> numbers{"reference", "a path's points, end to end; the last is the target",
                                kg::unit("m")};

  void configure(const kg::Setup& setup, const Arm& arm) const {
    const std::size_t dimensions = arm.dimensions();
    if (numbers.size() % dimensions != 0 || numbers.size() > most * dimensions) {
      setup.fail(numbers, "it has " + std::to_string(numbers.size()) + " numbers, and needs " +
                              std::to_string(dimensions) + " for each of up to " +
                              std::to_string(most) + " points");
    }
  }

  /// Faults on a number that is not finite, or out of range.
  std::vector<Vec3> read(const Arm& arm, const kg::Tick& tick) const {
    for (const double number : *numbers) {
      if (!std::isfinite(number) || std::abs(number) > world_extent) {
        tick.fault("a point of its reference is not finite, or is more than 1 km away");
      }
    }
    std::vector<Vec3> points(numbers.size() / arm.dimensions());
    for (std::size_t i = 0; i < points.size(); ++i) {
      points[i] = point_at(arm, *numbers, i);
    }
    return points;
  }
};

struct AnswerOutputs {
  kg::Output<Route> plan{"plan", "for snake.follower; it has no points if there is no path"};
  kg::Output<Verdict> verdict{"verdict", "whether there is a plan, or else why not"};
  kg::Output<kg::Values> route{"route", "the plan's key points; the last one repeats",
                               kg::unit("m")};
  kg::Output<double> length{"length", "of the tip's way; 0 with no path", kg::unit("m")};

  void configure(const kg::Setup& setup, const Arm& arm) const {
    setup.set_length(route, points_length(arm));
  }

  void publish(const Arm& arm, Finding finding, const Route& found) const {
    plan.publish(found);
    verdict.publish({finding == Finding::found, finding == Finding::out_of_reach,
                     finding > Finding::out_of_reach && finding < Finding::search_failed,
                     finding == Finding::search_failed});
    publish_points(arm, found.keys(), route);
    length.publish(found.length(arm));
  }
};

}  // namespace snake
