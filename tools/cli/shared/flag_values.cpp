#include "tools/cli/shared/flag_values.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

namespace kinegraph::cli {
namespace {

template <class Number>
bool read_number(const std::string& text, Number& number) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size();
}

}  // namespace

std::optional<Time> read_time(std::string_view flag, const std::optional<std::string>& text,
                              Diagnostics& errors) {
  if (!text) {
    return std::nullopt;
  }
  Value value = Value::of(Value::Kind::text, {});
  value.text = *text;
  return Fields(errors).time(value, {flag});
}

std::uint64_t read_seed(const std::string& text, Diagnostics& errors) {
  std::uint64_t seed = 0;
  if (!read_number(text, seed)) {
    errors.error(
        {}, fmt::format("--seed must be a whole number from 0 to 2^64 - 1, not {}", quote(text)));
  }
  return seed;
}

double read_tolerance(const std::optional<std::string>& text, Diagnostics& errors) {
  double tolerance = 0;
  if (text && (!read_number(*text, tolerance) || !std::isfinite(tolerance) || tolerance < 0)) {
    errors.error({}, fmt::format("--tolerance must be a number from 0 up, such as 1e-9, not {}",
                                 quote(*text)));
  }
  return tolerance;
}

}  // namespace kinegraph::cli
