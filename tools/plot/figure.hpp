// Lays out panels of curves and writes them as SVG.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/plot/trace.hpp"

namespace kinegraph::plot {

struct Curve {
  std::string_view name;
  std::vector<Point> points;
};

struct Panel {
  std::string_view name;
  std::string_view unit;
  std::vector<Curve> curves;
};

struct Figure {
  std::string_view title;
  double start = 0;  ///< s
  double end = 1;    ///< s
  std::vector<Panel> panels;
  std::string footnote;
};

std::string to_svg(const Figure& figure);

}  // namespace kinegraph::plot
