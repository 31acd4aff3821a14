// One cell of the coverage map. A swath is at least as high as a cell, so what swaths cover of a
// cell is a band at its bottom and one at its top. Keeping both makes the shares exact across the
// lines, where the gaps are far thinner than a cell.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <kinegraph/image.hpp>

namespace vortex {

/// A cell's height, in the whole numbers that its parts are counted in.
inline constexpr int whole_cell = 1 << 15;

struct Bands {
  std::uint16_t bottom = 0;
  std::uint16_t top = 0;

  /// A swath, with 0 at the cell's bottom and 1 at its top.
  void add(double low, double high) {
    const auto part = [](double share) {
      return static_cast<std::uint16_t>(std::nearbyint(std::clamp(share, 0.0, 1.0) * whole_cell));
    };
    if (low <= 0) {
      bottom = std::max(bottom, part(high));
    } else {
      top = std::max(top, part(1 - low));
    }
  }
  int covered() const { return std::min(whole_cell, bottom + top); }
};

/// What became of a part of the area, in the order of the fields of Shares.
struct Fate {
  const char* label;
  kg::Rgb colour;
};

inline constexpr std::array<Fate, 6> fates{{{"covered", {134, 203, 160}},
                                            {"under an obstacle", {70, 74, 82}},
                                            {"left out for a detour", {240, 180, 80}},
                                            {"between swaths", {160, 120, 210}},
                                            {"missed: off the line", {220, 50, 47}},
                                            {"not scanned", {214, 218, 224}}}};

struct Cell {
  Bands planned;
  Bands due;  // planned, on a part of a line that has been scanned
  Bands seen;
  std::uint16_t blocked = 0;

  /// Its parts, by fate. `open` is what the lines would cover of it if there were no obstacle.
  std::array<int, fates.size()> parts(int open) const {
    if (blocked != 0) {
      return {0, whole_cell, 0, 0, 0, 0};
    }
    const int missed = whole_cell - seen.covered();
    const int spacing = std::min(missed, whole_cell - open);
    const int detour = std::clamp(open - planned.covered(), 0, missed - spacing);
    const int rest = missed - spacing - detour;
    const int unscanned = std::clamp(planned.covered() - due.covered(), 0, rest);
    return {seen.covered(), 0, detour, spacing, rest - unscanned, unscanned};
  }
};

/// The chief cause of what a cell lacks, so that a thin gap shows. 0 if it lacks under 1%.
inline std::size_t fate_shown(const std::array<int, fates.size()>& parts) {
  if (parts[0] > whole_cell - whole_cell / 100) {
    return 0;
  }
  return std::max_element(parts.begin() + 1, parts.end()) - parts.begin();
}

}  // namespace vortex
