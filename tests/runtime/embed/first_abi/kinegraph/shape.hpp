// A signal type that the inspector's scene draws: publish a kg::Shape, or an array of them.
#pragma once

#include <array>
#include <cstdint>
#include <kinegraph/signal.hpp>

namespace kg {

/// Red, green, blue and opacity, each from 0 to 255.
using Color = std::array<std::uint8_t, 4>;

/// A slot of an array that is not in use keeps the kind `none`.
struct Shape {
  enum class Kind : std::uint32_t { none, box, sphere, cylinder, capsule, line, arrow, axes };

  Kind kind = Kind::none;
  Color color{};  // all zero: the colour that the scene gives
  Vec3 position{};
  Quaternion rotation;
  Vec3 extent{};  // after the rotation: a box's sides, the axes' lengths, or the way to the far end
  double radius = 0;

  static Shape box(const Vec3& centre, const Vec3& size, const Quaternion& rotation = {},
                   Color color = {}) {
    return {Kind::box, color, centre, rotation, size, 0};
  }
  static Shape sphere(const Vec3& centre, double radius, Color color = {}) {
    return {Kind::sphere, color, centre, {}, {}, radius};
  }
  static Shape cylinder(const Vec3& from, const Vec3& to, double radius, Color color = {}) {
    return between(Kind::cylinder, from, to, radius, color);
  }
  static Shape capsule(const Vec3& from, const Vec3& to, double radius, Color color = {}) {
    return between(Kind::capsule, from, to, radius, color);
  }
  static Shape line(const Vec3& from, const Vec3& to, Color color = {}) {
    return between(Kind::line, from, to, 0, color);
  }
  static Shape arrow(const Vec3& from, const Vec3& to, Color color = {}) {
    return between(Kind::arrow, from, to, 0, color);
  }
  static Shape axes(const Vec3& origin, const Quaternion& rotation, double length) {
    return {Kind::axes, {}, origin, rotation, {length, length, length}, 0};
  }

 private:
  static Shape between(Kind kind, const Vec3& from, const Vec3& to, double radius, Color color) {
    return {kind, color, from, {}, {to[0] - from[0], to[1] - from[1], to[2] - from[2]}, radius};
  }
};

KINEGRAPH_SIGNAL(Shape, "kinegraph.Shape",
                 field("kind", &Shape::kind,
                       "0 none, 1 box, 2 sphere, 3 cylinder, 4 capsule, 5 line, 6 arrow, 7 axes"),
                 field("color", &Shape::color,
                       "red, green, blue and opacity; all 0 leaves it to the scene"),
                 field("position", &Shape::position, "its centre, or its near end", unit("m")),
                 field("rotation", &Shape::rotation, "about its position"),
                 field("extent", &Shape::extent, "its sides, or the way to its far end", unit("m")),
                 field("radius", &Shape::radius, "of a sphere, cylinder or capsule", unit("m")));

}  // namespace kg
