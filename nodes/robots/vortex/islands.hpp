// The outlines that a robot follows: rectangles that overlap are one island.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "nodes/robots/vortex/geometry.hpp"

namespace vortex {

struct Island {
  std::vector<Vec2> outline;  // its outer corners, anticlockwise
  Box bounds;
  Vec2 inside{};
  std::size_t first_box = 0;
};

/// The plane, cut along every side of some boxes into cells that are wholly in or out of them.
class Cells {
 public:
  explicit Cells(const std::vector<Box>& boxes) {
    for (const Box& box : boxes) {
      xs_.insert(xs_.end(), {box.left, box.right});
      ys_.insert(ys_.end(), {box.bottom, box.top});
    }
    for (std::vector<double>* cuts : {&xs_, &ys_}) {
      std::sort(cuts->begin(), cuts->end());
      cuts->erase(std::unique(cuts->begin(), cuts->end()), cuts->end());
    }
    // Each box marks its corners, and running sums then count the boxes over each cell.
    depth_.resize(xs_.size() * ys_.size());
    for (const Box& box : boxes) {
      ++depth_[index(place(xs_, box.left), place(ys_, box.bottom))];
      --depth_[index(place(xs_, box.right), place(ys_, box.bottom))];
      --depth_[index(place(xs_, box.left), place(ys_, box.top))];
      ++depth_[index(place(xs_, box.right), place(ys_, box.top))];
    }
    for (std::size_t i = 1; i < depth_.size(); ++i) {
      depth_[i] += depth_[i - 1];  // A row's marks add up to 0, so nothing spills into the next.
    }
    for (std::size_t i = xs_.size(); i < depth_.size(); ++i) {
      depth_[i] += depth_[i - xs_.size()];
    }
  }

  /// Walks round the outside with the boxes on the left hand. They must hang together.
  std::vector<Vec2> outline() const {
    constexpr std::array<std::array<int, 2>, 4> steps{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
    constexpr std::array<std::array<int, 2>, 4> ahead_left{{{0, 0}, {-1, 0}, {-1, -1}, {0, -1}}};
    int first = 0;
    while (!filled(first, 0)) {
      ++first;
    }
    std::vector<Vec2> corners;
    int x = first;
    int y = 0;
    std::size_t facing = 3;
    do {
      const std::size_t right = (facing + 3) % 4;
      const std::size_t before = facing;
      if (filled(x + ahead_left[right][0], y + ahead_left[right][1])) {
        facing = right;
      } else if (!filled(x + ahead_left[facing][0], y + ahead_left[facing][1])) {
        facing = (facing + 1) % 4;
      }
      if (facing != before) {
        corners.push_back({xs_[x], ys_[y]});
      }
      x += steps[facing][0];
      y += steps[facing][1];
    } while (x != first || y != 0);
    return corners;
  }

 private:
  static int place(const std::vector<double>& cuts, double value) {
    return static_cast<int>(std::lower_bound(cuts.begin(), cuts.end(), value) - cuts.begin());
  }
  std::size_t index(int x, int y) const { return y * xs_.size() + x; }
  bool filled(int x, int y) const { return x >= 0 && y >= 0 && depth_[index(x, y)] > 0; }

  std::vector<double> xs_;
  std::vector<double> ys_;
  std::vector<int> depth_;
};

/// Each box needs an area.
inline std::vector<Island> islands_of(const std::vector<Box>& boxes) {
  std::vector<Island> islands;
  std::vector<bool> taken(boxes.size());
  for (std::size_t first = 0; first < boxes.size(); ++first) {
    if (taken[first]) {
      continue;
    }
    std::vector<Box> members{boxes[first]};
    Box bounds = boxes[first];
    for (std::size_t member = 0; member < members.size(); ++member) {
      for (std::size_t other = first + 1; other < boxes.size(); ++other) {
        if (!taken[other] && boxes[other].meets(members[member])) {
          taken[other] = true;
          members.push_back(boxes[other]);
          bounds = bounds.joined(boxes[other]);
        }
      }
    }
    islands.push_back({Cells(members).outline(), bounds, boxes[first].centre(), first});
  }
  return islands;
}

}  // namespace vortex
