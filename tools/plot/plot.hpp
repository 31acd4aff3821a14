// The figure behind `kinegraph run --plot`.
#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "tools/plot/trace.hpp"

namespace kinegraph::plot {

struct Series {
  std::string output;  ///< "payload"
  std::string name;    ///< "payload.0"
  std::string unit;    ///< "m", or empty
};

/// One panel for each output and unit, stacked on a shared time axis. All memory for samples is
/// taken at construction, however long the run.
class Plot {
 public:
  // Series beyond these are left out, and the figure says how many.
  static constexpr std::size_t max_panels = 16;
  static constexpr std::size_t max_series_in_panel = 16;
  static constexpr std::size_t max_series = 64;

  Plot(std::string title, std::vector<Series> series);

  /// `series` indexes the constructor's list. Its times, in seconds, come in order. A value that
  /// is not finite leaves a gap. Never allocates.
  void add(std::size_t series, double time, double value);

  std::string svg() const;

 private:
  std::string title_;
  std::vector<Series> series_;
  std::vector<std::optional<Trace>> traces_;      // none for a series that is left out
  std::vector<std::vector<std::size_t>> panels_;  // the series of each
  double start_ = std::numeric_limits<double>::infinity();
  double end_ = -std::numeric_limits<double>::infinity();
};

}  // namespace kinegraph::plot
