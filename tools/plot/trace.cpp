#include "tools/plot/trace.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace kinegraph::plot {
namespace {

void thin(std::vector<Point>& points) {
  if (points.empty()) {
    return;
  }
  // Widths are powers of two, so a later pass joins whole columns and loses none of their peaks.
  const double origin = points.front().time;
  int exponent = 0;
  std::frexp((points.back().time - origin) / Trace::max_columns, &exponent);
  const double width = std::ldexp(1.0, exponent);
  const auto column = [&](const Point& point) { return std::floor((point.time - origin) / width); };

  auto kept = points.begin();
  for (auto first = points.begin(); first != points.end();) {
    const double here = column(*first);
    const auto end =
        std::find_if(first + 1, points.end(), [&](const Point& p) { return column(p) > here; });
    const auto [lowest, highest] = std::minmax_element(
        first, end, [](const Point& a, const Point& b) { return a.value < b.value; });
    std::array picks{first, std::min(lowest, highest), std::max(lowest, highest), end - 1};
    std::for_each(picks.begin(), std::unique(picks.begin(), picks.end()),
                  [&](auto pick) { *kept++ = *pick; });
    first = end;
  }
  points.erase(kept, points.end());
}

}  // namespace

void Trace::add(double time, double value) {
  if (!std::isfinite(value)) {
    ++stretch_;
    return;
  }
  if (points_.size() >= capacity) {
    thin(points_);
  }
  points_.push_back({time, value, stretch_});
}

std::vector<Point> Trace::points() const {
  std::vector<Point> copy = points_;
  thin(copy);
  return copy;
}

}  // namespace kinegraph::plot
