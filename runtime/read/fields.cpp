#include "runtime/read/fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/read/limits.hpp"

namespace kinegraph {

std::string Subject::text() const {
  std::string result(what);
  if (!name.empty()) {
    result += (what.empty() ? "" : " ") + quote(name);
  }
  if (!type.empty()) {
    result += fmt::format(" ({})", type);
  }
  return owner == nullptr ? result : result + " of " + owner->text();
}

bool Bounds::contain(double value) const {
  return (above_min ? value > min : value >= min) && (below_max ? value < max : value <= max);
}

std::string Bounds::text(Dimension dimension) const {
  std::string result;
  if (std::isfinite(min)) {
    result = (above_min ? "above " : "at least ") + quantity_text(min, dimension);
  }
  if (std::isfinite(max)) {
    result += fmt::format("{}{} {}", result.empty() ? "" : " and ", below_max ? "below" : "at most",
                          quantity_text(max, dimension));
  }
  return result;
}

void Fields::mismatch(const Value& value, const Subject& subject, std::string_view expected,
                      std::string hint) const {
  if (!value.is_invalid()) {
    diagnostics_.error(
        value.place,
        fmt::format("{} must be {}, not {}", subject.text(), expected, value.describe()),
        std::move(hint));
  }
}

bool Fields::record(const Value& value, const Subject& subject) const {
  if (!value.is_record()) {
    mismatch(value, subject, "an object");
  }
  return value.is_record();
}

bool Fields::record(const Value& value, const Subject& subject,
                    std::span<const std::string_view> known) const {
  if (!record(value, subject)) {
    return false;
  }
  for (const Value& member : value.items) {
    if (std::find(known.begin(), known.end(), member.key) == known.end()) {
      diagnostics_.error(member.key_place,
                         fmt::format("unknown key {} in {}", quote(member.key), subject.text()),
                         suggest(member.key, {known.begin(), known.end()}));
    }
  }
  return true;
}

bool Fields::list(const Value& value, const Subject& subject) const {
  if (!value.is_list()) {
    mismatch(value, subject, "a list");
  }
  return value.is_list();
}

bool Fields::named(const Value& member, std::string_view what) const {
  if (is_name(member.key) && member.key.size() <= limits::name_bytes) {
    return true;
  }
  diagnostics_.error(member.key_place,
                     fmt::format("{} cannot be named {}", what, quote(member.key)),
                     fmt::format("use up to {} letters, digits and _, and start with no digit",
                                 limits::name_bytes));
  return false;
}

std::optional<bool> Fields::boolean(const Value& value, const Subject& subject) const {
  if (value.is(Value::Kind::boolean)) {
    return value.number != 0;
  }
  mismatch(value, subject, "true or false");
  return std::nullopt;
}

std::optional<std::string_view> Fields::text(const Value& value, const Subject& subject) const {
  // An argument such as file=2024 looks like a number, but keeps its text for this.
  if (value.is_text() || (!value.is_invalid() && !value.text.empty())) {
    return value.text;
  }
  mismatch(value, subject, "text");
  return std::nullopt;
}

std::optional<std::size_t> Fields::choice(const Value& value, const Subject& subject,
                                          std::span<const std::string_view> words) const {
  const auto found = std::find(words.begin(), words.end(), value.text);
  if (found != words.end()) {
    return found - words.begin();
  }
  std::string all;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const char* const separator = i + 1 == words.size() ? " or " : ", ";
    all += (i == 0 ? "" : separator) + quote(words[i]);
  }
  const std::string hint = suggest(value.text, {words.begin(), words.end()});
  mismatch(value, subject, all, hint.ends_with('?') ? hint : "");
  return std::nullopt;
}

std::optional<Quantity> Fields::quantity(const Value& value, const Subject& subject,
                                         Dimension dimension, const Bounds& bounds) const {
  std::optional<Quantity> result;
  std::string why;
  if (value.is(Value::Kind::number)) {
    result = Quantity{value.number, value.dimension};
  } else if (value.is_text()) {
    result = parse_quantity(value.text, &why);
  }
  const bool has_unit = dimension.known && dimension != Dimension::pure();
  if (!result) {
    mismatch(value, subject, has_unit ? "a number in " + dimension.text() : "a number", why);
    return std::nullopt;
  }
  if (!result->dimension.fits(dimension)) {
    const bool gravity =
        value.text.ends_with('g') && !value.text.ends_with("eg") && !value.text.ends_with("kg");
    mismatch(value, subject, has_unit ? "in " + dimension.text() : "a number without a unit",
             gravity ? "g is standard gravity; write a mass in kg"
                     : "this is in " + result->dimension.text());
    return std::nullopt;
  }
  if (!bounds.contain(result->value)) {
    mismatch(value, subject, bounds.text(dimension));
    return std::nullopt;
  }
  return result;
}

std::optional<double> Fields::whole(const Value& value, const Subject& subject,
                                    const Bounds& bounds) const {
  const std::optional<Quantity> number = quantity(value, subject, Dimension::pure(), bounds);
  if (number && number->value != std::floor(number->value)) {
    mismatch(value, subject, "a whole number");
  } else if (number) {
    return number->value;
  }
  return std::nullopt;
}

std::optional<Time> Fields::time(const Value& value, const Subject& subject, bool positive) const {
  const std::optional<Quantity> seconds =
      quantity(value, subject, Dimension::time(), {0, limits::seconds, positive});
  if (!seconds) {
    return std::nullopt;
  }
  return std::max<Time>(std::llround(seconds->value * 1e9), positive ? 1 : 0);
}

std::optional<Unit> Fields::unit(const Value& value, const Subject& subject) const {
  std::string why;
  std::optional<Unit> result = value.is_text() ? parse_unit(value.text, &why) : std::nullopt;
  if (!result) {
    mismatch(value, subject, "a unit", why);
  }
  return result;
}

std::string time_text(Time time) {
  const auto ns = static_cast<double>(time);
  if (time == 0 || std::abs(ns) >= 1e9) {
    return fmt::format("{} s", ns / 1e9);
  }
  if (std::abs(ns) >= 1e6) {
    return fmt::format("{} ms", ns / 1e6);
  }
  return std::abs(ns) >= 1e3 ? fmt::format("{} us", ns / 1e3) : fmt::format("{} ns", time);
}

}  // namespace kinegraph
