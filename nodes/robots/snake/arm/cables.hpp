// Joint angles to cable lengths, and back.
//
// Cables 3 m to 3 m + 2 end just beyond joint m, counted from 0. In every disc, the hole of cable
// 3 m + k lies at (m / links + k) 120 deg from +y towards +z. A length runs from the disc before
// the first joint. Cables are straight between holes, and do not stretch.
#pragma once

#include <span>

#include "nodes/robots/snake/arm/arm.hpp"

namespace snake {

/// A hole in the frame of one joint: rho (cos phi, sin phi).
struct Hole {
  double u = 0;
  double v = 0;
};

/// The length of a cable across one joint, and its derivatives by the joint's angles M and N.
struct Span {
  double length;
  double by_first;
  double by_second;
};

/// With h the disc offset and w = h cos N + v sin N, the length is that of the vector
/// (u (cos M - 1) + w sin M,  v (cos N - 1) - h sin N,  h + w cos M - u sin M).
Span span_across(double disc_offset, const Hole& hole, const kg::SinCos& first,
                 const kg::SinCos& second);

class Cables {
 public:
  Cables() = default;
  explicit Cables(const Arm& arm);

  std::size_t count() const { return 3 * arm_.links; }

  /// The length of a cable while the arm is straight.
  double straight(std::size_t cable) const { return runs(cable) + spans_at_rest(cable); }

  void lengths_from_angles(std::span<const double> angles, std::span<double> lengths) const;

  /// Fits each joint to the three cables that end beyond it. Three lengths fix two angles with one
  /// to spare, so this returns the largest misfit: NaN if a length is not finite.
  double angles_from_lengths(std::span<const double> lengths, std::span<double> angles) const;

 private:
  /// A joint's angles as M and N.
  struct Bend {
    kg::SinCos first;
    kg::SinCos second;
  };

  static Bend bend_of(std::size_t joint, std::span<const double> angles);
  Span span_at(std::size_t joint, std::size_t cable, const Bend& bend) const;
  double runs(std::size_t cable) const;
  double spans_at_rest(std::size_t cable) const;
  void fit(std::size_t joint, const Lengths& rest, std::span<double> angles) const;

  Arm arm_;
  std::array<Hole, 3 * max_links> holes_{};
};

}  // namespace snake
