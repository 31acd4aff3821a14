#include "tools/plot/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "tools/plot/figure.hpp"

namespace kinegraph::plot {

Plot::Plot(std::string title, std::vector<Series> series)
    : title_(std::move(title)), series_(std::move(series)), traces_(series_.size()) {
  std::size_t drawn = 0;
  for (std::size_t i = 0; i < series_.size() && drawn < max_series; ++i) {
    auto panel = std::find_if(panels_.begin(), panels_.end(), [&](const auto& members) {
      const Series& first = series_[members.front()];
      return first.output == series_[i].output && first.unit == series_[i].unit;
    });
    if (panel == panels_.end() && panels_.size() < max_panels) {
      panel = panels_.emplace(panel);
    }
    if (panel != panels_.end() && panel->size() < max_series_in_panel) {
      panel->push_back(i);
      traces_[i].emplace();
      ++drawn;
    }
  }
}

void Plot::add(std::size_t series, double time, double value) {
  std::optional<Trace>& trace = traces_.at(series);
  if (trace && std::isfinite(time)) {
    start_ = std::min(start_, time);
    end_ = std::max(end_, time);
    trace->add(time, value);
  }
}

std::string Plot::svg() const {
  Figure figure;
  figure.title = title_;
  if (start_ <= end_) {
    figure.start = start_;
    figure.end = end_;
  }
  std::size_t drawn = 0;
  for (const auto& members : panels_) {
    const Series& first = series_[members.front()];
    Panel panel{first.output, first.unit, {}};
    for (const std::size_t i : members) {
      panel.curves.push_back({series_[i].name, traces_[i]->points()});
    }
    figure.panels.push_back(std::move(panel));
    drawn += members.size();
  }
  if (series_.empty()) {
    figure.footnote = "The graph has no outputs to draw.";
  } else if (drawn < series_.size()) {
    figure.footnote = fmt::format(
        "{} of {} series are left out: a plot holds {} series, {} panels and {} series in a panel.",
        series_.size() - drawn, series_.size(), max_series, max_panels, max_series_in_panel);
  }
  return to_svg(figure);
}

}  // namespace kinegraph::plot
