#include "tools/plot/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "tools/plot/axis.hpp"
#include "tools/plot/label.hpp"

namespace kinegraph::plot {
namespace {

// In pixels.
constexpr double page_width = 860;
constexpr double frame_left = 100;
constexpr double frame_width = 730;
constexpr double frame_right = frame_left + frame_width;
constexpr double font_size = 12;
constexpr double line_height = 17;
constexpr double swatch_width = 22;

/// A curve with no more samples than this shows each as a dot.
constexpr std::size_t max_dots = 60;

/// Okabe and Ito's colours for colour-blind readers, with grey for their yellow, which is faint on
/// white. Further curves repeat them dashed.
constexpr std::array<std::string_view, 8> palette{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                  "#e69f00", "#56b4e9", "#000000", "#999999"};

std::string_view colour(std::size_t curve) { return palette[curve % palette.size()]; }

std::string line_style(std::size_t curve) {
  return fmt::format(R"(fill="none" stroke="{}" stroke-width="1.4" stroke-linejoin="round"{})",
                     colour(curve), curve < palette.size() ? "" : R"( stroke-dasharray="5 3")");
}

/// Draws from the top of the page downwards.
class Page {
 public:
  explicit Page(const Figure& figure)
      : time_(time_axis(figure.start, figure.end)),
        frame_height_(
            std::clamp(560.0 / std::max<std::size_t>(figure.panels.size(), 1), 130.0, 320.0)) {}

  void title(std::string_view title) {
    y_ += 22;
    text(frame_left, y_, make_label(title, frame_width / 17),
         R"( font-size="15" font-weight="bold")");
    y_ += 4;
  }

  void panel(const Panel& panel) {
    double low = std::numeric_limits<double>::infinity();
    double high = -low;
    for (const Curve& curve : panel.curves) {
      for (const Point& point : curve.points) {
        low = std::min(low, point.value);
        high = std::max(high, point.value);
      }
    }
    const bool empty = low > high;
    const Axis axis(empty ? 0 : low, empty ? 0 : high, 0.06, frame_height_ < 180 ? 6 : 8);

    body_ += "<g class=\"panel\">\n";
    heading(panel, axis);
    frame(empty ? std::vector<Tick>{} : axis.ticks());
    axis_label(panel);
    if (empty) {
      text(frame_left + frame_width / 2, y_of(0.5) + 4, plain("no finite samples"),
           R"( text-anchor="middle" fill="#666")");
    }
    for (std::size_t i = 0; i < panel.curves.size(); ++i) {
      curve(panel.curves[i].points, i, axis);
    }
    body_ += "</g>\n";
    y_ += frame_height_;
  }

  void time_labels() {
    y_ += line_height + 2;
    for (const Tick& tick : time_.ticks()) {
      text(x_of(tick.position), y_, plain(tick.label), R"( text-anchor="middle")");
    }
    y_ += line_height + 3;
    text(x_of(0.5), y_, plain("time (s)"), R"( text-anchor="middle")");
    text(frame_right, y_, plain(time_.note()), R"( text-anchor="end")");
  }

  void footnote(std::string_view note) {
    y_ += line_height + 6;
    text(frame_left, y_, plain(note), R"( fill="#666")");
  }

  std::string finish(std::string_view title) const {
    return fmt::format(
        R"(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1:.0f}" viewBox="0 0 {0} {1:.0f}"
     font-family="Helvetica, Arial, sans-serif" font-size="{2}" fill="#222">
<title>{3}</title>
<rect width="100%" height="100%" fill="#fff"/>
{4}</svg>
)",
        page_width, y_ + 16, font_size, make_label(title, 200).xml, body_);
  }

 private:
  /// A run's last sample is one step short of its length: go on to that round figure.
  static Axis time_axis(double start, double end) {
    const double unit = std::pow(10.0, std::floor(std::log10(end - start)) - 1);
    const double round_end = std::ceil(end / unit - 1e-6) * unit;
    return {start, std::isfinite(round_end) ? round_end : end + 1, 0, 12};
  }

  static Label plain(std::string_view words) { return make_label(words, frame_width / font_size); }
  static double x_of(double position) { return frame_left + position * frame_width; }
  double y_of(double position) const { return y_ + (1 - position) * frame_height_; }

  void text(double x, double y, const Label& label, std::string_view attributes = "") {
    if (!label.xml.empty()) {
      body_ +=
          fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\"{}>{}</text>\n", x, y, attributes, label.xml);
    }
  }

  /// The rows above a frame: the legend, and last the axis's note.
  void heading(const Panel& panel, const Axis& axis) {
    y_ += 8;
    const bool needs_legend = panel.curves.size() > 1 || panel.curves.front().name != panel.name;
    if (needs_legend) {
      legend(panel.curves);
    }
    if (!axis.note().empty()) {
      y_ += line_height;
      text(frame_left, y_, plain(axis.note()));
    }
    y_ += needs_legend || !axis.note().empty() ? 7 : 10;
  }

  void legend(const std::vector<Curve>& curves) {
    std::vector<Label> labels;
    double pitch = 0;
    for (const Curve& curve : curves) {
      labels.push_back(make_label(curve.name, 26));
      pitch = std::max(pitch, swatch_width + labels.back().width * font_size + 20);
    }
    const auto columns = static_cast<std::size_t>(frame_width / pitch);
    for (std::size_t i = 0; i < labels.size(); ++i) {
      y_ += i % columns == 0 ? line_height : 0;
      const double x = frame_left + static_cast<double>(i % columns) * pitch;
      body_ += fmt::format("<path d=\"M{:.1f} {:.1f}h{}\" {}/>\n", x, y_ - 4, swatch_width,
                           line_style(i));
      text(x + swatch_width + 5, y_, labels[i]);
    }
  }

  void frame(const std::vector<Tick>& ticks) {
    std::string grid;
    std::string marks;
    for (const Tick& tick : time_.ticks()) {
      const std::string foot = fmt::format("M{:.1f} {:.1f}", x_of(tick.position), y_of(0));
      grid += fmt::format("{}V{:.1f}", foot, y_);
      marks += foot + "v4";
    }
    for (const Tick& tick : ticks) {
      const std::string foot = fmt::format("M{} {:.1f}", frame_left, y_of(tick.position));
      grid += fmt::format("{}H{}", foot, frame_right);
      marks += foot + "h-4";
      text(frame_left - 7, y_of(tick.position) + 4, plain(tick.label), R"( text-anchor="end")");
    }
    body_ += fmt::format(
        R"(<path d="{}" fill="none" stroke="#e4e4e4" stroke-width="0.8"/>
<path d="M{} {:.1f}H{}v{:.1f}H{}z{}" fill="none" stroke="#444" stroke-width="0.8"/>
)",
        grid, frame_left, y_, frame_right, frame_height_, frame_left, marks);
  }

  /// "name (unit)" up the side, on two lines if one is too short.
  void axis_label(const Panel& panel) {
    const auto line = [&](double x, const Label& label) {
      text(-y_of(0.5), x, label, R"x( transform="rotate(-90)" text-anchor="middle")x");
    };
    const double room = (frame_height_ + 14) / font_size;
    const Label name = make_label(panel.name, room);
    const bool has_unit = !panel.unit.empty() && panel.unit != "1";
    const Label unit = make_label(has_unit ? fmt::format(" ({})", panel.unit) : "", room);
    if (name.width + unit.width <= room) {
      line(36, {name.xml + unit.xml, name.width + unit.width});
    } else {
      line(36 - line_height + 2, name);
      line(36, unit);
    }
  }

  void curve(const std::vector<Point>& points, std::size_t index, const Axis& axis) {
    std::string line;
    std::string dots;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const std::string place = fmt::format("{:.2f} {:.2f}", x_of(time_.position(points[i].time)),
                                            y_of(axis.position(points[i].value)));
      const bool opens = i == 0 || points[i - 1].stretch != points[i].stretch;
      const bool closes = i + 1 == points.size() || points[i + 1].stretch != points[i].stretch;
      line += (opens ? "M" : "L") + place;
      if ((opens && closes) || points.size() <= max_dots) {
        dots += "M" + place + "h0.01";
      }
    }
    if (!line.empty()) {
      body_ += fmt::format("<path class=\"curve\" d=\"{}\" {}/>\n", line, line_style(index));
    }
    if (!dots.empty()) {
      body_ += fmt::format(
          R"(<path class="dots" d="{}" stroke="{}" stroke-width="{}" stroke-linecap="round"/>)"
          "\n",
          dots, colour(index), points.size() <= max_dots ? 5 : 2.5);
    }
  }

  Axis time_;
  double frame_height_;
  double y_ = 8;  ///< How far down the page is drawn: the top of the frame, within a panel.
  std::string body_;
};

}  // namespace

std::string to_svg(const Figure& figure) {
  Page page(figure);
  if (!figure.title.empty()) {
    page.title(figure.title);
  }
  for (const Panel& panel : figure.panels) {
    page.panel(panel);
  }
  if (!figure.panels.empty()) {
    page.time_labels();
  }
  if (!figure.footnote.empty()) {
    page.footnote(figure.footnote);
  }
  return page.finish(figure.title);
}

}  // namespace kinegraph::plot
