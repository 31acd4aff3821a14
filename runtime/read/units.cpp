#include "runtime/read/units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <kinegraph/math.hpp>
#include <vector>

#include "runtime/read/diagnostics.hpp"

namespace kinegraph {
namespace {

using Powers = std::array<std::int8_t, 7>;

struct NamedUnit {
  std::string_view name;
  Powers powers;
  bool takes_prefix = false;
  double factor = 1;
  int decade = 0;
};

constexpr std::array<std::string_view, 7> base_names{"kg", "m", "rad", "px", "A", "K", "s"};
constexpr Powers metre{0, 1};
constexpr Powers radian{0, 0, 1};
constexpr Powers second = Dimension::time().powers;
constexpr Powers newton{1, 1, 0, 0, 0, 0, -2};
constexpr Powers joule{1, 2, 0, 0, 0, 0, -2};
constexpr Powers pascal{1, -1, 0, 0, 0, 0, -2};
constexpr Powers watt{1, 2, 0, 0, 0, 0, -3};
constexpr Powers volt{1, 2, 0, 0, -1, 0, -3};
constexpr Powers ohm{1, 2, 0, 0, -2, 0, -3};
constexpr Powers tesla{1, 0, 0, 0, -1, 0, -2};
constexpr Powers kelvin{0, 0, 0, 0, 0, 1};
constexpr Powers angular_speed{0, 0, 1, 0, 0, 0, -1};

constexpr auto named_units = std::to_array<NamedUnit>({
    {"m", metre, true},
    {"kg", {1}},
    {"s", second, true},
    {"rad", radian, true},
    {"px", {0, 0, 0, 1}},
    {"A", {0, 0, 0, 0, 1}, true},
    {"K", kelvin, true},
    {"Hz", Dimension::frequency().powers, true},
    {"N", newton, true},
    {"Nm", joule, true},
    {"J", joule, true},
    {"Pa", pascal, true},
    {"bar", pascal, true, 1, 5},
    {"W", watt, true},
    {"V", volt, true},
    {"ohm", ohm, true},
    {"Ω", ohm, true},
    {"T", tesla, true},
    {"L", {0, 3}, true, 1, -3},
    {"g", {0, 1, 0, 0, 0, 0, -2}, false, 9.80665},
    {"mg", {0, 1, 0, 0, 0, 0, -2}, false, 9.80665, -3},
    {"sec", second},
    {"min", second, false, 60},
    {"h", second, false, 3600},
    {"deg", radian, false, kg::pi / 180},
    {"°", radian, false, kg::pi / 180},
    {"rev", radian, false, 2 * kg::pi},
    {"rpm", angular_speed, false, kg::pi / 30},
    {"dps", angular_speed, false, kg::pi / 180},
    {"in", metre, false, 0.0254},
    {"ft", metre, false, 0.3048},
    {"%", {}, false, 1, -2},
});

constexpr auto prefixes = std::to_array<std::pair<std::string_view, int>>({{"n", -9},
                                                                           {"u", -6},
                                                                           {"µ", -6},
                                                                           {"μ", -6},
                                                                           {"m", -3},
                                                                           {"c", -2},
                                                                           {"h", 2},
                                                                           {"k", 3},
                                                                           {"M", 6},
                                                                           {"G", 9}});

std::optional<Unit> find_unit(std::string_view name) {
  for (const NamedUnit& unit : named_units) {
    if (unit.name == name) {
      return Unit{{unit.powers, true}, unit.factor, unit.decade};
    }
  }
  for (const auto& [prefix, decade] : prefixes) {
    for (const NamedUnit& unit : named_units) {
      if (unit.takes_prefix && name.starts_with(prefix) &&
          name.substr(prefix.size()) == unit.name) {
        return Unit{{unit.powers, true}, unit.factor, unit.decade + decade};
      }
    }
  }
  return std::nullopt;
}

bool consume(std::string_view& text, std::string_view prefix) {
  const bool found = text.starts_with(prefix);
  text.remove_prefix(found ? prefix.size() : 0);
  return found;
}

/// Also skips the no-break spaces that word processors put between a number and its unit.
void skip_spaces(std::string_view& text) {
  while (consume(text, " ") || consume(text, "\t") || consume(text, "\u00a0") ||
         consume(text, "\u202f")) {
  }
}

/// product = factor { ("*" | "·" | " " | "/") factor }; factor = (name | "1" | "(" product ")")
/// power
class UnitParser {
 public:
  explicit UnitParser(std::string_view text) : rest_(text) {}

  std::optional<Unit> parse(std::string* why) {
    std::optional<Unit> unit = product(0);
    if (unit && rest_.empty() && unit->dimension.known && std::isnormal(unit->scale())) {
      return unit;
    }
    if (why != nullptr) {
      *why = why_;
    }
    return std::nullopt;
  }

 private:
  std::optional<Unit> product(int depth) {
    Unit result;
    bool first = true;
    for (skip_spaces(rest_); first || !(rest_.empty() || rest_[0] == ')'); skip_spaces(rest_)) {
      const bool divides = consume(rest_, "/");
      if (!divides && !first && !consume(rest_, "*")) {
        consume(rest_, "·");
      }
      first = false;
      skip_spaces(rest_);
      const std::optional<Unit> next = factor(depth);
      if (!next) {
        return std::nullopt;
      }
      const int exponent = (divides ? -1 : 1) * power();
      result.dimension = result.dimension.times(next->dimension, exponent);
      result.decade = std::clamp(result.decade + next->decade * exponent, -1000, 1000);
      for (int i = 0; i < std::abs(exponent); ++i) {
        result.factor = exponent > 0 ? result.factor * next->factor : result.factor / next->factor;
      }
    }
    return result;
  }

  std::optional<Unit> factor(int depth) {
    constexpr int deepest = 16;
    if (consume(rest_, "(")) {
      const std::optional<Unit> inner = depth < deepest ? product(depth + 1) : std::nullopt;
      return consume(rest_, ")") ? inner : std::nullopt;
    }
    if (rest_.starts_with('1') && rest_.find_first_of("0123456789", 1) != 1) {
      rest_.remove_prefix(1);
      return Unit{};
    }
    std::size_t end = std::min(rest_.find_first_of(" \t*/()^-+0123456789"), rest_.size());
    for (const std::string_view stop : {"·", "²", "³", "\u00a0", "\u202f"}) {
      end = std::min(end, rest_.substr(0, end).find(stop));
    }
    const std::string_view name = rest_.substr(0, end);
    rest_.remove_prefix(end);
    std::optional<Unit> unit = find_unit(name);
    if (!unit && !name.empty()) {
      std::vector<std::string_view> names{"mm", "cm", "ms", "us", "ns", "kHz", "degC"};
      for (const NamedUnit& named : named_units) {
        names.push_back(named.name);
      }
      const std::string hint = suggest(name, names);
      why_ = fmt::format("{} is not a unit{}", quote(name), hint.empty() ? "" : " (" + hint + ")");
    }
    return unit;
  }

  int power() {
    if (consume(rest_, "²")) {
      return 2;
    }
    if (consume(rest_, "³")) {
      return 3;
    }
    std::string_view digits = rest_;
    consume(digits, "^");
    std::int8_t exponent = 1;
    const auto [end, error] =
        std::from_chars(digits.data(), digits.data() + digits.size(), exponent);
    if (error == std::errc()) {
      rest_ = digits.substr(end - digits.data());
    }
    return exponent;
  }

  std::string_view rest_;
  std::string why_ = R"(a unit is written like "m/s^2" or "N s/m")";
};

/// value * 10^decade with one rounding, by moving the point of the number as it was written.
double shift_point(std::string_view number, int decade) {
  const std::size_t mark = std::min(number.find_first_of("eE"), number.size());
  std::string_view digits = number.substr(std::min(mark + 1, number.size()));
  consume(digits, "+");
  std::int16_t exponent = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), exponent);
  const std::string shifted = fmt::format("{}e{}", number.substr(0, mark), exponent + decade);
  double value = NAN;
  std::from_chars(shifted.data(), shifted.data() + shifted.size(), value);
  return value;
}

std::string spell(std::string_view derived, const Powers& powers) {
  std::string above(derived);
  std::string under;
  for (std::size_t i = 0; i < powers.size(); ++i) {
    const int power = std::abs(powers[i]);
    const std::string term =
        power == 1 ? std::string(base_names[i]) : fmt::format("{}^{}", base_names[i], power);
    if (powers[i] > 0) {
      above += (above.empty() ? "" : "*") + term;
    } else if (powers[i] < 0) {
      under += "/" + term;
    }
  }
  return (above.empty() ? "1" : above) + under;
}

}  // namespace

Dimension Dimension::times(const Dimension& other, int power) const {
  constexpr int largest = 100;
  if (!known || !other.known) {
    return {};
  }
  Dimension result = pure();
  for (std::size_t i = 0; i < powers.size(); ++i) {
    const int sum = powers[i] + other.powers[i] * power;
    if (std::abs(sum) > largest) {
      return {};
    }
    result.powers[i] = static_cast<std::int8_t>(sum);
  }
  return result;
}

std::string Dimension::text() const {
  if (!known) {
    return {};
  }
  constexpr auto whole = std::to_array<std::pair<std::string_view, Powers>>(
      {{"Pa", pascal}, {"W", watt}, {"ohm", ohm}, {"T", tesla}});
  for (const auto& [name, named] : whole) {
    if (named == powers) {
      return std::string(name);
    }
  }
  // Engineers read "N*s/m" more easily than "kg/s".
  const bool electric = powers[4] < 0;
  const Dimension rest = times({electric ? volt : newton, true}, -1);
  if (powers[0] == 1 && (powers[6] < 0) && rest.known) {
    return spell(electric ? "V" : "N", rest.powers);
  }
  return spell("", powers);
}

double Unit::scale() const { return decade == 0 ? factor : factor * shift_point("1", decade); }

std::optional<Unit> parse_unit(std::string_view text, std::string* why) {
  skip_spaces(text);
  text = text.substr(0, text.find_last_not_of(" \t") + 1);
  if (text.empty()) {
    return Unit{.dimension = {}};
  }
  if (text == "degC" || text == "°C") {
    return Unit{.dimension = {kelvin, true}, .offset = 273.15};
  }
  return UnitParser(text).parse(why);
}

std::optional<Quantity> parse_quantity(std::string_view text, std::string* why) {
  const auto refuse = [&](const char* cause) {
    if (why != nullptr) {
      *why = cause;
    }
    return std::nullopt;
  };
  skip_spaces(text);
  const double sign = consume(text, "-") || consume(text, "−") ? -1 : 1;
  if (sign > 0) {
    consume(text, "+");
  }
  if (text.empty() || (std::isdigit(static_cast<unsigned char>(text[0])) == 0 && text[0] != '.')) {
    return refuse("");
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc()) {
    return refuse(error == std::errc::result_out_of_range ? "the number is out of range" : "");
  }
  const std::string_view number = text.substr(0, end - text.data());
  text.remove_prefix(number.size());
  if (text.starts_with(',')) {
    return refuse("write a decimal point, and no separator of thousands");
  }
  const std::optional<Unit> unit = parse_unit(text, why);
  if (!unit) {
    return std::nullopt;
  }
  if (unit->offset != 0) {
    return refuse("this could be a temperature or a difference of two, so write it in K");
  }
  value = sign * (unit->decade == 0 ? value : shift_point(number, unit->decade)) * unit->factor;
  if (!std::isfinite(value)) {
    return refuse("the number is out of range");
  }
  return Quantity{value, unit->dimension};
}

}  // namespace kinegraph
