#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <kinegraph/image.hpp>
#include <vector>

#include "nodes/robots/vortex/area_params.hpp"
#include "nodes/robots/vortex/map_cell.hpp"

namespace vortex {

/// What the inspection sensor has seen, and why it missed the rest. The sensor is a bar of width
/// `swath` across the line, under the robot's centre. It is sampled as it passes the middle of each
/// column of the map. The results are published twice a second, and whenever the sensor stops.
struct Map {
  using Sums = std::array<std::int64_t, fates.size()>;

  kg::Input<kg::Array<Leg>> legs{"legs", "the plan"};
  kg::Input<Vec2> position{"position", "[x, y]", kg::unit("m")};
  kg::Input<double> leg{"leg", "the present one", kg::optional};
  kg::Input<bool> scanning{"scanning", "whether the sensor measures", kg::optional};
  kg::Input<bool> spoilt{"spoilt", "while true, what it measures is of no use", kg::optional};
  kg::Output<Shares> shares{"shares", "of the area: covered, and missed for each cause"};
  kg::ImageOutput<kg::Rgb> image{"image", "the area, with +y at the top"};

  AreaParams area_params;
  ObstaclesParam obstacles;
  kg::Param<double> swath{"swath", "the width that the sensor sees", kg::unit("m"),
                          kg::between(0.001, 20)};
  kg::Param<std::size_t> resolution{"resolution", "the cells along the area's longer side",
                                    kg::between(32, 2048), kg::defaults_to(256)};

  kg::StateArray<Cell> cells{"cells", "column by column, from the bottom"};
  kg::StateArray<Bands> open{"open", "what the lines alone would cover of each row"};
  kg::StateArray<Sums> sums{"sums", "of each column"};

  Area area;
  std::vector<Box> boxes;
  int columns = 0;
  int rows = 0;

  /// The cells from `first` up to, but not with, `end`.
  struct Span {
    int first = 0;
    int end = 0;
  };

  struct State {
    Vec2 last{};
    Span changed;
    double published_at = 0;  // s
    bool was_on = false;
    bool started = false;
  };

  void configure(kg::Setup setup) {
    area = area_params.read(setup);
    boxes = obstacles.read(setup);
    const double side = std::max(area.length, area.width) / static_cast<double>(*resolution);
    const auto count = [](double extent, double step) {
      return std::max(32, static_cast<int>(std::ceil(extent / step - 1e-9)));
    };
    columns = count(area.length, side);
    rows = count(area.width, std::min(side, *swath));
    if (rows > 4096) {
      setup.fail(swath, "the area is more than 4096 swaths wide: split it");
    }
    cells.resize(static_cast<std::size_t>(columns) * rows);
    open.resize(rows);
    sums.resize(columns);
    image.set_size(setup, columns, rows);
  }

  void step(State& state, kg::Tick tick) const {
    if (!state.started) {
      lay_out();
      state.changed = {0, columns};
    }
    const bool on = *scanning && !*spoilt && index() > 0 && std::isfinite(norm(*position));
    if (on && state.was_on) {
      sweep(state, legs[index() - 1].to, legs[index()].to);
    }
    if (state.changed.first < state.changed.end && (!on || tick.time >= state.published_at + 0.5)) {
      publish(state.changed);
      state.changed = {columns, 0};
      state.published_at = tick.time;
    }
    state.last = *position;
    state.was_on = on;
    state.started = true;
  }

  /// The cells whose middles lie between a and b, of `count` that divide `extent`.
  static Span between(double a, double b, double extent, int count) {
    const auto after = [&](double at) {
      return static_cast<int>(std::ceil(std::clamp(at / extent, 0.0, 1.0) * count - 0.5));
    };
    return {after(std::min(a, b)), after(std::max(a, b))};
  }

  /// Lays a swath centred on y over the rows. `bands_of` takes a row.
  template <class BandsOf>
  void paint(double y, BandsOf bands_of) const {
    const double low = (y - *swath / 2) / area.width * rows;
    const double high = (y + *swath / 2) / area.width * rows;
    const auto first = static_cast<int>(std::clamp<double>(low, 0, rows));
    for (int row = first; row < rows && row < high; ++row) {
      bands_of(row).add(low - row, high - row);
    }
  }

  void paint(int column, double y, Bands Cell::*layer) const {
    paint(y, [&](int row) -> Bands& { return cells[column * rows + row].*layer; });
  }

  void lay_out() const {
    for (int line = 1; line <= area.lines(); ++line) {
      paint(area.line_y(line), [&](int row) -> Bands& { return open[row]; });
    }
    for (std::size_t i = 1; i < legs.size(); ++i) {
      const Span span = between(legs[i - 1].to[0], legs[i].to[0], area.length, columns);
      for (int column = span.first; column < span.end && legs[i].line != 0; ++column) {
        paint(column, area.line_y(legs[i].line), &Cell::planned);
      }
    }
    for (const Box& box : boxes) {
      const Span across = between(box.left, box.right, area.length, columns);
      const Span up = between(box.bottom, box.top, area.width, rows);
      for (int column = across.first; column < across.end; ++column) {
        for (int row = up.first; row < up.end; ++row) {
          cells[column * rows + row].blocked = 1;
        }
      }
    }
  }

  std::size_t index() const { return leg_index(*leg, legs.size()); }

  /// Adds the move since the last step, on the leg between two points.
  void sweep(State& state, const Vec2& from, const Vec2& to) const {
    const Vec2 move = way(state.last, *position);
    const Span crossed = between(state.last[0], position[0], area.length, columns);
    for (int column = crossed.first; column < crossed.end; ++column) {
      const double x = (column + 0.5) / columns * area.length;
      paint(column, state.last[1] + (x - state.last[0]) / move[0] * move[1], &Cell::seen);
    }
    // To begin a little late or stop a little short is to stray, not to leave unscanned.
    constexpr double slack = 0.02;  // m
    Box passed = box_round(state.last, *position);
    for (const Vec2& end : {from, to}) {
      passed = std::abs(end[0] - position[0]) < slack ? passed.joined(box_round(end, end)) : passed;
    }
    const Span due = between(passed.left, passed.right, area.length, columns);
    for (int column = due.first; column < due.end; ++column) {
      paint(column, area.line_y(legs[index()].line), &Cell::due);
      state.changed = {std::min(state.changed.first, column),
                       std::max(state.changed.end, column + 1)};
    }
  }

  void publish(const Span& changed) const {
    const kg::Image<kg::Rgb> pixels = image.write();
    for (int column = changed.first; column < changed.end; ++column) {
      Sums sum{};
      for (int row = 0; row < rows; ++row) {
        const auto parts = cells[column * rows + row].parts(open[row].covered());
        pixels(column, rows - 1 - row) = fates[fate_shown(parts)].colour;
        for (std::size_t fate = 0; fate < fates.size(); ++fate) {
          sum[fate] += parts[fate];
        }
      }
      sums[column] = sum;
    }
    const auto share = [&](std::size_t fate) {
      std::int64_t total = 0;
      for (const Sums& sum : sums) {
        total += sum[fate];
      }
      return static_cast<double>(total) / whole_cell / static_cast<double>(cells.size());
    };
    shares.publish({share(0), share(1), share(2), share(3), share(4), share(5)});
  }
};

KINEGRAPH_NODE(Map, "vortex.map", "What a scan has covered, and why it missed the rest");

}  // namespace vortex
