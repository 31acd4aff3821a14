#include "nodes/robots/snake/planning/flood.hpp"

#include <queue>
#include <vector>

namespace snake {
namespace {

/// A cube of cells about the middle of the way. Every path that is short enough stays two cells
/// inside its faces.
class Grid {
 public:
  Grid(const Vec3& middle, const Flood& flood)
      : cell_(flood.cell()),
        half_(static_cast<std::size_t>(flood.longest / 2 / cell_) + 4),
        side_(2 * half_ + 1),
        dimensions_(flood.planar ? 2 : 3),
        middle_(middle) {}

  std::size_t dimensions() const { return dimensions_; }
  std::size_t stride(std::size_t axis) const { return axis == 0 ? 1 : side_ * stride(axis - 1); }
  std::size_t size() const { return stride(dimensions_); }

  /// From the centre of a cell to its corners.
  double slack() const { return cell_ * std::sqrt(static_cast<double>(dimensions_)) / 2; }

  std::size_t index_of(const Vec3& point) const {
    std::size_t index = 0;
    for (std::size_t axis = 0; axis < dimensions_; ++axis) {
      const double cells = (point[axis] - middle_[axis]) / cell_ + static_cast<double>(half_);
      index += static_cast<std::size_t>(std::round(cells)) * stride(axis);
    }
    return index;
  }

  Vec3 centre_of(std::size_t index) const {
    Vec3 point = middle_;
    for (std::size_t axis = 0; axis < dimensions_; ++axis, index /= side_) {
      point[axis] += cell_ * (static_cast<double>(index % side_) - static_cast<double>(half_));
    }
    return point;
  }

 private:
  double cell_;
  std::size_t half_;
  std::size_t side_;
  std::size_t dimensions_;
  Vec3 middle_;
};

}  // namespace

// A path that passes through an edge or corner touches every cell there, so steps across faces
// are enough. Taking the cell nearest to the target first ends an open world's flood early.
bool is_joined(World world, const Vec3& target, const Flood& flood) {
  const bool possible = norm(target) <= flood.longest + tolerance &&
                        is_free(world, {}, flood.inflation) &&
                        is_free(world, target, flood.inflation);
  if (!possible) {
    return false;
  }
  const Grid grid(0.5 * target, flood);
  const double slack = grid.slack();
  std::vector<bool> seen(grid.size());
  std::priority_queue<std::pair<double, std::size_t>> open;
  const auto visit = [&](std::size_t index) {
    if (seen[index]) {
      return;
    }
    seen[index] = true;
    const Vec3 centre = grid.centre_of(index);
    const double to_go = distance(centre, target);
    if (norm(centre) + to_go <= flood.longest + 2 * slack + 2 * tolerance &&
        is_free(world, centre, flood.inflation - slack)) {
      open.emplace(-to_go, index);
    }
  };
  const std::size_t goal = grid.index_of(target);
  visit(grid.index_of({}));
  while (!open.empty() && open.top().second != goal) {
    const std::size_t index = open.top().second;
    open.pop();
    for (std::size_t axis = 0; axis < grid.dimensions(); ++axis) {
      visit(index + grid.stride(axis));
      visit(index - grid.stride(axis));
    }
  }
  return !open.empty();
}

}  // namespace snake
