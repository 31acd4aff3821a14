// The range and the round ticks of one axis.
#pragma once

#include <string>
#include <vector>

namespace kinegraph::plot {

struct Tick {
  double position;  ///< 0 at the low end of the axis, 1 at the high end
  std::string label;
};

class Axis {
 public:
  /// Covers the finite values low to high, and `margin` of their span more at either end.
  /// There are at most `max_steps` steps between ticks.
  Axis(double low, double high, double margin, int max_steps);

  double position(double value) const;
  const std::vector<Tick>& ticks() const { return ticks_; }
  /// What turns a tick's label into its value, such as "×10⁻⁶ + 9.81". Often empty.
  const std::string& note() const { return note_; }

 private:
  // The span of two doubles may overflow a double, and a step within it may underflow one.
  using Wide = long double;

  Wide offset_ = 0;
  Wide low_;  // less the offset
  Wide span_;
  std::vector<Tick> ticks_;
  std::string note_;
};

}  // namespace kinegraph::plot
