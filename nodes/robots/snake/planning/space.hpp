// An arm in a world, and what a route there must keep to.
#pragma once

#include "nodes/robots/snake/arm/route.hpp"
#include "nodes/robots/snake/planning/envelope.hpp"

namespace snake {

struct Rules {
  double margin = 0.003;              // the least clearance
  double corner_limit = 40 * degree;  // lowered, if need be, to keep the joints within their limit
};

/// The least clearance of the arm while it waits, and as it comes in along the x axis.
double entry_clearance(const Arm& arm, World world);

/// The least clearance over the whole motion, up to the arm's reach. The route must be followable.
double route_clearance(const Arm& arm, World world, const Route& route);

class Space {
 public:
  /// The world must be sound, and outlive this.
  Space(const Arm& arm, World world, const Rules& rules);

  const Arm& arm() const { return arm_; }
  World world() const { return world_; }
  double margin() const { return margin_; }
  double corner_limit() const { return corner_limit_; }

  /// Whether so many links can span the way between two points.
  bool within(std::size_t links, const Vec3& a, const Vec3& b) const {
    return squared_norm(a - b) <= square(static_cast<double>(links) * arm_.link_length + 1e-10);
  }

  /// The corner test: the turn is within the limit, and the envelope keeps the margin.
  bool passes(const Vec3& from, const Vec3& at, const Vec3& to) const;

  /// Ends a route at a target within one link of it, if the result is safe as a whole. Every plan
  /// comes through here, whichever search made it.
  bool finish(Route& route, const Vec3& target) const;

 private:
  bool clears_itself(const Route& route) const;

  Arm arm_;
  World world_;
  double margin_;
  double corner_limit_;
  double least_cosine_;
};

}  // namespace snake
