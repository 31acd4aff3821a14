// The coverage map as an SVG picture, with the planned path, the obstacles and a legend.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <span>
#include <string>
#include <vector>

#include "nodes/robots/vortex/map_cell.hpp"
#include "nodes/robots/vortex/plan.hpp"

namespace vortex {

struct ScanResult {
  Area area;
  double swath = 0;
  std::span<const Box> obstacles;
  std::span<const Leg> legs;
  kg::Image<const kg::Rgb> map;
  Shares shares;
};

class MapSvg {
 public:
  explicit MapSvg(const ScanResult& result)
      : result_(result), view_{0, result.area.length, 0, result.area.width} {
    for (const Leg& leg : result.legs) {
      view_ = view_.joined(box_round(leg.to, leg.to));
    }
    scale_ = std::min((page_width - 2 * border) / (view_.right - view_.left),
                      most_height / (view_.top - view_.bottom));
  }

  std::string draw() const {
    const double legend = down(view_.bottom) + 55;
    const std::string size = text(page_width) + " " + text(std::ceil(legend + 70));
    const Area& area = result_.area;
    std::string svg = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 " + size +
                      "' font-family='sans-serif' font-size='14'>\n"
                      "<rect width='100%' height='100%' fill='white'/>\n";
    svg += label(border, 28,
                 percent(result_.shares.covered) + " of " + text(area.length) + " m by " +
                     text(area.width) + " m covered, with lines " + text(area.spacing) +
                     " m apart and a swath of " + text(result_.swath) + " m",
                 " font-size='18'");
    svg += map() + rectangle({0, area.length, 0, area.width}, "fill='none' stroke='black'");
    for (const Box& box : result_.obstacles) {
      if (box.meets(view_)) {
        svg += rectangle({std::max(box.left, view_.left), std::min(box.right, view_.right),
                          std::max(box.bottom, view_.bottom), std::min(box.top, view_.top)},
                         "fill=" + paint(fates[1].colour) + " stroke='black'");
      }
    }
    svg += path(false) + path(true);
    svg += label(across(0), down(view_.bottom) + 22, "x = 0", " text-anchor='middle'");
    svg += label(across(area.length), down(view_.bottom) + 22, text(area.length) + " m",
                 " text-anchor='middle'");
    return svg + key(legend) + "</svg>\n";
  }

 private:
  static constexpr double page_width = 840;  // px, as are these
  static constexpr double most_height = 600;
  static constexpr double border = 30;

  double across(double x) const { return border + (x - view_.left) * scale_; }
  double down(double y) const { return 50 + (view_.top - y) * scale_; }
  std::string at(const Vec2& point) const {
    return text(across(point[0]), 5) + " " + text(down(point[1]), 5);
  }

  /// Never rounded to 0 or 100, so that a small gap is not hidden.
  static std::string percent(double share) {
    const double rounded = std::round(share * 1e4) / 100;
    if (rounded == 0 && share > 0) {
      return "under 0.01%";
    }
    return rounded == 100 && share < 1 ? "over 99.99%" : text(rounded) + "%";
  }
  static std::string paint(const kg::Rgb& colour) {
    return "'rgb(" + text(colour.red) + "," + text(colour.green) + "," + text(colour.blue) + ")'";
  }
  static std::string label(double x, double y, const std::string& words, const char* style = "") {
    return "<text x='" + text(x) + "' y='" + text(y) + "'" + style + ">" + words + "</text>\n";
  }
  std::string rectangle(const Box& box, const std::string& style) const {
    return "<path d='M" + at({box.left, box.bottom}) + "H" + text(across(box.right), 5) + "V" +
           text(down(box.top), 5) + "H" + text(across(box.left), 5) + "z' " + style + "/>\n";
  }

  /// One rectangle for each run of a colour in a row; equal rows share theirs.
  std::string runs_of(const kg::Rgb& colour) const {
    const kg::Image<const kg::Rgb>& image = result_.map;
    std::string runs;
    for (std::size_t y = 0, end = 0; y < image.height; y = end) {
      while (end < image.height &&
             std::memcmp(&image(0, y), &image(0, end), image.width * sizeof colour) == 0) {
        ++end;
      }
      for (std::size_t x = 0; x < image.width; ++x) {
        const std::size_t first = x;
        while (x < image.width && std::memcmp(&image(x, y), &colour, sizeof colour) == 0) {
          ++x;
        }
        if (x > first) {
          runs += "M" + std::to_string(first) + " " + std::to_string(y) + "H" + std::to_string(x) +
                  "V" + std::to_string(end) + "H" + std::to_string(first) + "z";
        }
      }
    }
    return runs;
  }

  std::string map() const {
    const Area& area = result_.area;
    std::string svg = "<g shape-rendering='crispEdges' transform='translate(" +
                      at({0, area.width}) + ") scale(" +
                      text(scale_ * area.length / static_cast<double>(result_.map.width)) + " " +
                      text(scale_ * area.width / static_cast<double>(result_.map.height)) + ")'>\n";
    for (const Fate& fate : fates) {
      svg += "<path fill=" + paint(fate.colour) + " d='" + runs_of(fate.colour) + "'/>\n";
    }
    return svg + "</g>\n";
  }

  std::string path(bool scanning) const {
    std::string svg = "<path fill='none' ";
    svg += scanning ? "stroke='#1f4e9c' stroke-width='2' d='" : "stroke='#777' d='";
    for (std::size_t i = 1; i < result_.legs.size(); ++i) {
      if ((result_.legs[i].line != 0) == scanning) {
        svg += "M" + at(result_.legs[i - 1].to) + "L" + at(result_.legs[i].to);
      }
    }
    return svg + "'/>\n";
  }

  std::string key(double top) const {
    const Shares& all = result_.shares;
    const std::array shares{all.covered, all.obstacle, all.detour,
                            all.spacing, all.strayed,  all.unscanned};
    std::string svg;
    for (std::size_t i = 0; i < fates.size(); ++i) {
      const double x = border + 260 * static_cast<double>(i % 3);
      const double y = top + (i < 3 ? 0 : 24);
      svg += "<rect x='" + text(x) + "' y='" + text(y - 12) +
             "' width='14' height='14' fill=" + paint(fates[i].colour) + "/>\n";
      svg += label(x + 20, y, fates[i].label + (", " + percent(shares[i])));
    }
    return svg + label(border, top + 52,
                       "The planned path is blue where it scans, and grey elsewhere.",
                       " fill='#1f4e9c'");
  }

  ScanResult result_;
  Box view_;
  double scale_ = 1;  // px/m
};

}  // namespace vortex
