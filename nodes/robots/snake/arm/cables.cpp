#include "nodes/robots/snake/arm/cables.hpp"

namespace snake {

Span span_across(double disc_offset, const Hole& hole, const kg::SinCos& first,
                 const kg::SinCos& second) {
  const double h = disc_offset;
  const double w = h * second.cos + hole.v * second.sin;
  const double a = hole.u * (first.cos - 1) + w * first.sin;
  const double b = hole.v * (second.cos - 1) - h * second.sin;
  const double c = h + w * first.cos - hole.u * first.sin;
  const double length = std::sqrt(a * a + b * b + c * c);
  return {length, -(a * h + c * hole.u) / length,
          ((a * first.sin + c * first.cos) * (b + hole.v) - b * w) / length};
}

Cables::Cables(const Arm& arm) : arm_(arm) {
  for (std::size_t joint = 0; joint < arm.links; ++joint) {
    for (std::size_t k = 0; k < 3; ++k) {
      const double thirds =
          static_cast<double>(joint + k * arm.links) / static_cast<double>(arm.links);
      const kg::SinCos place = kg::sincos(120 * degree * thirds);
      holes_[3 * joint + k] = {arm.hole_radius * place.cos, arm.hole_radius * place.sin};
    }
  }
}

// In a joint's own frame, a yaw-first joint has N = -pitch, and a pitch-first joint sees each hole
// 90 deg back.
Cables::Bend Cables::bend_of(std::size_t joint, std::span<const double> angles) {
  const double second = angles[2 * joint + 1];
  return {kg::sincos(angles[2 * joint]), kg::sincos(joint % 2 == 0 ? -second : second)};
}

Span Cables::span_at(std::size_t joint, std::size_t cable, const Bend& bend) const {
  const Hole& hole = holes_[cable];
  if (joint % 2 != 0) {
    return span_across(arm_.disc_offset, {hole.v, -hole.u}, bend.first, bend.second);
  }
  Span span = span_across(arm_.disc_offset, hole, bend.first, bend.second);
  span.by_second = -span.by_second;
  return span;
}

/// The part of a cable that lies inside links.
double Cables::runs(std::size_t cable) const {
  const std::size_t links = cable / 3;
  return static_cast<double>(links) * (arm_.link_length - 2 * arm_.disc_offset);
}

double Cables::spans_at_rest(std::size_t cable) const {
  const std::size_t joints = cable / 3 + 1;
  return static_cast<double>(joints) * 2 * arm_.disc_offset;
}

void Cables::lengths_from_angles(std::span<const double> angles, std::span<double> lengths) const {
  for (std::size_t cable = 0; cable < count(); ++cable) {
    lengths[cable] = runs(cable);
  }
  for (std::size_t joint = 0; joint < arm_.links; ++joint) {
    const Bend bend = bend_of(joint, angles);
    for (std::size_t cable = 3 * joint; cable < count(); ++cable) {
      lengths[cable] += span_at(joint, cable, bend).length;
    }
  }
}

/// Gauss-Newton from zero, so that the answer depends on the lengths alone.
void Cables::fit(std::size_t joint, const Lengths& rest, std::span<double> angles) const {
  double& first = angles[2 * joint] = 0;
  double& second = angles[2 * joint + 1] = 0;
  for (int round = 0; round < 8; ++round) {
    const Bend bend = bend_of(joint, angles);
    Vec3 misfit{};
    Vec3 p{};
    Vec3 q{};
    for (std::size_t k = 0; k < 3; ++k) {
      const Span span = span_at(joint, 3 * joint + k, bend);
      misfit[k] = rest[3 * joint + k] - span.length;
      p[k] = span.by_first;
      q[k] = span.by_second;
    }
    const double determinant = dot(p, p) * dot(q, q) - square(dot(p, q));
    const double step_first = (dot(q, q) * dot(p, misfit) - dot(p, q) * dot(q, misfit));
    const double step_second = (dot(p, p) * dot(q, misfit) - dot(p, q) * dot(p, misfit));
    first += step_first / determinant;
    second += step_second / determinant;
    if (std::abs(step_first) + std::abs(step_second) < 1e-9 * determinant) {
      return;
    }
  }
}

double Cables::angles_from_lengths(std::span<const double> lengths,
                                   std::span<double> angles) const {
  Lengths rest{};
  for (std::size_t cable = 0; cable < count(); ++cable) {
    rest[cable] = lengths[cable] - runs(cable);
  }
  for (std::size_t joint = 0; joint < arm_.links; ++joint) {
    fit(joint, rest, angles);
    const Bend bend = bend_of(joint, angles);
    for (std::size_t cable = 3 * joint; cable < count(); ++cable) {
      rest[cable] -= span_at(joint, cable, bend).length;
    }
  }
  double worst = 0;
  for (std::size_t cable = 0; cable < count() && !std::isnan(worst); ++cable) {
    worst = std::max(std::abs(rest[cable]), worst);  // in this order, a NaN wins
  }
  return worst;
}

}  // namespace snake
