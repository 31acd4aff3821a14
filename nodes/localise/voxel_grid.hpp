// Thins points to the mean of those in each cube of a grid.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "nodes/shared/geometry/pose.hpp"

namespace localise {

using namespace geometry;

class VoxelGrid {
 public:
  explicit VoxelGrid(double side) : per_metre_(1 / side) {}

  /// In the order in which their cubes were first met.
  const std::vector<Vec3>& means() const { return means_; }

  /// The points must be finite.
  void add(std::span<const Vec3> points) {
    for (const Vec3& point : points) {
      if (2 * cells_.size() >= slots_.size()) {
        index(4 * slots_.size() + 1024);
      }
      const Key key = key_of(point);
      std::uint32_t& slot = slot_of(key);
      if (slot == 0) {
        cells_.push_back({key, 1});
        means_.push_back(point);
        slot = static_cast<std::uint32_t>(cells_.size());
      } else {
        Vec3& mean = means_[slot - 1];
        mean = mean + (1 / ++cells_[slot - 1].count) * (point - mean);
      }
    }
  }

  /// Forgets what lies farther than `radius` from `centre`.
  void keep_near(const Vec3& centre, double radius) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < means_.size(); ++i) {
      if (squared_norm(means_[i] - centre) <= square(radius)) {
        cells_[kept] = cells_[i];
        means_[kept++] = means_[i];
      }
    }
    if (kept < means_.size()) {
      cells_.resize(kept);
      means_.resize(kept);
      index(slots_.size());
    }
  }

  void clear() {
    cells_.clear();
    means_.clear();
    slots_.clear();
  }

 private:
  using Key = std::array<std::int64_t, 3>;

  struct Cell {
    Key key;
    double count;
  };

  Key key_of(const Vec3& point) const {
    const auto whole = [this](double x) {
      return static_cast<std::int64_t>(std::floor(x * per_metre_));
    };
    return {whole(point[0]), whole(point[1]), whole(point[2])};
  }

  /// Open addressing, since a table that allocates for each cube costs as much as the match itself.
  std::uint32_t& slot_of(const Key& key) {
    std::uint64_t hash = 0;
    for (const std::int64_t part : key) {
      hash = (hash + static_cast<std::uint64_t>(part)) * 0x9e3779b97f4a7c15U;
    }
    std::size_t at = ((hash >> 32U) * slots_.size()) >> 32U;
    while (slots_[at] != 0 && cells_[slots_[at] - 1].key != key) {
      at = at + 1 == slots_.size() ? 0 : at + 1;
    }
    return slots_[at];
  }

  void index(std::size_t slots) {
    slots_.assign(slots, 0);
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      slot_of(cells_[i].key) = static_cast<std::uint32_t>(i + 1);
    }
  }

  double per_metre_;
  std::vector<Cell> cells_;
  std::vector<Vec3> means_;
  std::vector<std::uint32_t> slots_;  // 0 if free, else 1 + the index of a cell
};

}  // namespace localise
