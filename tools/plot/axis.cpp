#include "tools/plot/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

namespace kinegraph::plot {
namespace {

long double power_of_ten(int exponent) { return std::pow(10.0L, exponent); }

/// The exponent of the leading digit, forgiving a value that rounding left just short of it.
int decade(long double value) { return static_cast<int>(std::floor(std::log10(value) + 1e-9L)); }

std::string signed_label(long double value, int decimals) {
  return fmt::format("{}{:.{}f}", value < 0 ? "−" : "", static_cast<double>(std::abs(value)),
                     decimals);
}

std::string superscript(int number) {
  constexpr std::array<std::string_view, 10> digits{"⁰", "¹", "²", "³", "⁴",
                                                    "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text;
  for (const char c : std::to_string(number)) {
    text += c == '-' ? "⁻" : digits[c - '0'];
  }
  return text;
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
long double round_step(long double least) {
  const long double unit = power_of_ten(decade(least));
  for (const int factor : {1, 2, 5}) {
    if (factor * unit >= least * (1 - 1e-9L)) {
      return factor * unit;
    }
  }
  return 10 * unit;
}

}  // namespace

Axis::Axis(double low, double high, double margin, int max_steps)
    : low_(low), span_(static_cast<Wide>(high) - low) {
  if (span_ == 0) {
    span_ = low == 0 ? 2 : std::abs(low_) / 5;
    low_ -= span_ / 2;
  }
  if (span_ < std::abs(low_) * 1e-3L) {
    // The labels would differ only in their last digits: state the rest once. The offset is a
    // double, so that the note gives it exactly.
    const Wide unit = power_of_ten(decade(span_) + 2);
    const auto rounded = static_cast<double>(std::round(low_ / unit) * unit);
    offset_ = std::isfinite(rounded) ? rounded : low;
    low_ -= offset_;
  }
  low_ -= span_ * margin;
  span_ *= 1 + 2 * margin;

  const int magnitude = decade(std::max(std::abs(low_), std::abs(low_ + span_)));
  const Wide step = round_step(span_ / max_steps);
  const bool long_labels = magnitude > 4 || decade(step) < -4;
  const int scale = long_labels ? 3 * static_cast<int>(std::floor(magnitude / 3.0)) : 0;
  const int decimals = std::max(0, scale - decade(step));
  const auto first = static_cast<long>(std::ceil(low_ / step - 1e-6L));
  const auto last = static_cast<long>(std::floor((low_ + span_) / step + 1e-6L));
  for (long k = first; k <= last; ++k) {
    ticks_.push_back({static_cast<double>((k * step - low_) / span_),
                      signed_label(k * step / power_of_ten(scale), decimals)});
  }

  if (scale != 0) {
    note_ = "×10" + superscript(scale);
  }
  if (offset_ != 0) {
    note_ += fmt::format("{}{} {}", note_.empty() ? "" : " ", offset_ < 0 ? "−" : "+",
                         static_cast<double>(std::abs(offset_)));
  }
}

double Axis::position(double value) const {
  return static_cast<double>((value - offset_ - low_) / span_);
}

}  // namespace kinegraph::plot
