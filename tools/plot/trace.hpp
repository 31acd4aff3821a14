// One signal's samples, thinned to what a figure can show.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace kinegraph::plot {

struct Point {
  double time;
  double value;
  std::uint64_t stretch;  ///< Points are joined only within one stretch: a gap starts the next.
};

/// Cuts time into columns narrower than a pixel and keeps the first, lowest, highest and last
/// sample of each, which draw the same picture as all of them would.
class Trace {
 public:
  static constexpr std::size_t max_columns = 2048;
  static constexpr std::size_t capacity = 6 * max_columns;

  Trace() { points_.reserve(capacity); }

  /// Times are finite and in order. A value that is not finite is a gap. Never allocates.
  void add(double time, double value);

  /// At most four points a column, in order.
  std::vector<Point> points() const;

 private:
  std::vector<Point> points_;
  std::uint64_t stretch_ = 0;
};

}  // namespace kinegraph::plot
