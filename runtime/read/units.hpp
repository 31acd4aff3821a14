// Units and quantities: "N s/m", "8 cm".
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace kinegraph {

/// Powers of the base units. The radian is one, so that Hz and rad/s cannot be mistaken for each
/// other. A default Dimension is "none declared", which fits any other.
struct Dimension {
  std::array<std::int8_t, 7> powers{};  // kg, m, rad, px, A, K, s
  bool known = false;

  static constexpr Dimension pure() { return {{}, true}; }
  static constexpr Dimension time() { return {{0, 0, 0, 0, 0, 0, 1}, true}; }
  static constexpr Dimension frequency() { return {{0, 0, 0, 0, 0, 0, -1}, true}; }
  static constexpr Dimension angle() { return {{0, 0, 1, 0, 0, 0, 0}, true}; }

  bool operator==(const Dimension&) const = default;
  bool fits(const Dimension& other) const { return !known || !other.known || *this == other; }

  /// this * other^power. None if either is none, or if a power grows beyond all sense.
  Dimension times(const Dimension& other, int power = 1) const;

  /// In SI and in one spelling; empty for none.
  std::string text() const;
};

struct Unit {
  Dimension dimension = Dimension::pure();
  // SI = value * factor * 10^decade + offset. The decade is apart so that "35 cm" is exactly 0.35.
  double factor = 1;
  int decade = 0;
  double offset = 0;

  double scale() const;
  bool is_si() const { return factor == 1 && decade == 0 && offset == 0; }
};

struct Quantity {
  double value = 0;  // SI
  Dimension dimension;
};

/// Empty text is no unit. On failure `why`, if given, says what is wrong.
std::optional<Unit> parse_unit(std::string_view text, std::string* why = nullptr);

/// A finite number with or without a unit.
std::optional<Quantity> parse_quantity(std::string_view text, std::string* why = nullptr);

}  // namespace kinegraph
