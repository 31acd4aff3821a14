// Brute force, to judge plans and runs by. It shares no code with the nodes, and knows no envelope:
// it finds joints by bisection, chains rotation matrices, and measures from capsule to capsule.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "nodes/robots/snake/arm/route.hpp"
#include "nodes/robots/snake/planning/world.hpp"

namespace brute {

struct Point {
  double x = 0;
  double y = 0;
  double z = 0;

  Point plus(double scale, const Point& p) const {
    return {x + scale * p.x, y + scale * p.y, z + scale * p.z};
  }
  Point minus(const Point& p) const { return {x - p.x, y - p.y, z - p.z}; }
  double dot(const Point& p) const { return x * p.x + y * p.y + z * p.z; }
  double length() const { return std::sqrt(x * x + y * y + z * z); }
  Point flat() const { return {x, y, 0}; }
};

using Chain = std::vector<Point>;

inline Point point(const kg::Vec3& v) { return {v[0], v[1], v[2]}; }

inline double point_to_segment(const Point& p, const Point& a, const Point& b) {
  const Point ab = b.minus(a);
  const double whole = ab.dot(ab);
  const double share = whole > 0 ? std::clamp(p.minus(a).dot(ab) / whole, 0.0, 1.0) : 0;
  return a.plus(share, ab).minus(p).length();
}

/// The distance is convex along a segment, so a ternary search finds its least.
inline double segment_to_segment(const Point& a, const Point& b, const Point& c, const Point& d) {
  const Point ab = b.minus(a);
  double low = 0;
  double high = 1;
  while (high - low > 1e-8) {
    const double third = (high - low) / 3;
    if (point_to_segment(a.plus(low + third, ab), c, d) <
        point_to_segment(a.plus(high - third, ab), c, d)) {
      high -= third;
    } else {
      low += third;
    }
  }
  return point_to_segment(a.plus(low, ab), c, d);
}

/// From the centre line of a link to the surface of an obstacle, if that is less than `least`.
inline double link_gap(const Point& a, const Point& b, const snake::Obstacle& obstacle,
                       double least) {
  const Point from = point(obstacle.from);
  const Point to = point(obstacle.to);
  if (obstacle.kind == snake::Obstacle::Kind::casing) {
    for (const Point& end : {a, b}) {
      if (end.x >= 0) {  // The cavity begins there.
        least = std::min(least, obstacle.radius - point_to_segment(end, from, to));
      }
    }
    return least;
  }
  double distance = 0;
  if (from.x == to.x && from.y == to.y && from.z == to.z) {
    distance = point_to_segment(from, a, b);
  } else if (from.x == to.x && from.y == to.y && from.z < -100 && to.z > 100) {
    distance = point_to_segment(from.flat(), a.flat(), b.flat());
  } else if (point_to_segment(a, from, to) - b.minus(a).length() - obstacle.radius < least) {
    distance = segment_to_segment(a, b, from, to);
  } else {
    return least;
  }
  return std::min(least, distance - obstacle.radius);
}

inline double gap(const Chain& chain, snake::World world, double least) {
  for (const snake::Obstacle& obstacle : world) {
    for (std::size_t i = 1; i < chain.size(); ++i) {
      least = link_gap(chain[i - 1], chain[i], obstacle, least);
    }
  }
  return least;
}

/// Between the centre lines of links that share no joint, if that is less than `least`.
inline double self_gap(const Chain& chain, double least) {
  for (std::size_t i = 1; i < chain.size(); ++i) {
    const double link = chain[i].minus(chain[i - 1]).length();
    for (std::size_t j = i + 2; j < chain.size(); ++j) {
      if (point_to_segment(chain[i], chain[j - 1], chain[j]) - link / 2 < least ||
          point_to_segment(chain[i - 1], chain[j - 1], chain[j]) - link / 2 < least) {
        least = std::min(least, segment_to_segment(chain[i - 1], chain[i], chain[j - 1], chain[j]));
      }
    }
  }
  return least;
}

/// The axes of a link.
struct Frame {
  Point x{1, 0, 0};
  Point y{0, 1, 0};
  Point z{0, 0, 1};

  /// Turns x towards y or z.
  void turn(Point& towards, double angle) {
    const Point ahead = x;
    x = Point{}.plus(std::cos(angle), ahead).plus(std::sin(angle), towards);
    towards = Point{}.plus(std::cos(angle), towards).plus(-std::sin(angle), ahead);
  }

  void bend(std::size_t joint, double first, double second) {
    turn(joint % 2 == 0 ? y : z, first);
    turn(joint % 2 == 0 ? z : y, second);
  }
};

inline Chain forward(double link, double base, const std::vector<double>& angles) {
  Chain chain{{base, 0, 0}};
  Frame frame;
  for (std::size_t joint = 0; 2 * joint < angles.size(); ++joint) {
    frame.bend(joint, angles[2 * joint], angles[2 * joint + 1]);
    chain.push_back(chain.back().plus(link, frame.x));
  }
  return chain;
}

inline std::vector<double> angles_of(const Chain& chain) {
  std::vector<double> angles;
  Frame frame;
  for (std::size_t joint = 0; joint + 1 < chain.size(); ++joint) {
    const Point way = chain[joint + 1].minus(chain[joint]);
    const bool yaws_first = joint % 2 == 0;
    angles.push_back(std::atan2(way.dot(yaws_first ? frame.y : frame.z), way.dot(frame.x)));
    angles.push_back(std::asin(way.dot(yaws_first ? frame.z : frame.y) / way.length()));
    frame.bend(joint, angles[2 * joint], angles[2 * joint + 1]);
  }
  return angles;
}

/// A polyline that goes on backwards from its first point, against `heading`.
class Track {
 public:
  Track(const Chain& keys, const Point& heading) : keys_(keys), heading_(heading), marks_{0} {
    for (std::size_t i = 1; i < keys.size(); ++i) {
      marks_.push_back(marks_.back() + keys[i].minus(keys[i - 1]).length());
    }
  }

  double length() const { return marks_.back(); }

  Point at(double along) const {
    const double* const marks = marks_.data();
    const Point* const keys = keys_.data();
    if (along <= 0) {
      return keys[0].plus(along, heading_);
    }
    std::size_t leg = marks_.size() - 1;
    while (leg > 1 && marks[leg - 1] > along) {
      --leg;
    }
    return keys[leg - 1].plus((along - marks[leg - 1]) / (marks[leg] - marks[leg - 1]),
                              keys[leg].minus(keys[leg - 1]));
  }

  /// Links end to end, with every joint on the track.
  Chain chain(std::size_t links, double link, double along) const {
    Chain points(links + 1, at(along));
    for (std::size_t i = links; i-- > 0;) {
      double low = along - 1.5 * link;
      double high = along - link;
      for (int round = 0; round < 32; ++round) {
        along = (low + high) / 2;
        (at(along).minus(points[i + 1]).length() > link ? low : high) = along;
      }
      points[i] = at(along);
    }
    return points;
  }

 private:
  Chain keys_;
  Point heading_;
  std::vector<double> marks_;
};

struct Swept {
  double clearance = 1;
  double widest_angle = 0;
  Chain last{};

  void add(const snake::Arm& arm, snake::World world, double base,
           const std::vector<double>& angles) {
    last = forward(arm.link_length, base, angles);
    clearance = gap(last, world, clearance + arm.half_width) - arm.half_width;
    for (const double angle : angles) {
      widest_angle = std::max(widest_angle, std::abs(angle));
    }
  }
};

inline Track track_of(const snake::Route& route) {
  Chain keys;
  for (const kg::Vec3& key : route.keys()) {
    keys.push_back(point(key));
  }
  return {keys, {1, 0, 0}};
}

/// The whole motion, in tip steps of at most 1 mm.
inline Swept sweep(const snake::Arm& arm, snake::World world, const snake::Route& route) {
  const Track track = track_of(route);
  const int steps = static_cast<int>(track.length() / 0.001) + 1;
  Swept swept;
  for (int step = 0; step <= steps; ++step) {
    const Chain chain = track.chain(arm.links, arm.link_length, track.length() * step / steps);
    swept.add(arm, world, chain[0].x, angles_of(chain));
  }
  return swept;
}

}  // namespace brute
