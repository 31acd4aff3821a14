#include "runtime/read/rate.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>
#include <utility>

namespace kinegraph {
namespace {

__extension__ using Wide = unsigned __int128;

constexpr std::uint64_t giga = 1'000'000'000;

Rate reduced(std::uint64_t numerator, std::uint64_t denominator) {
  const std::uint64_t common = std::gcd(numerator, denominator * giga);
  return {numerator / common, denominator * giga / common};
}

}  // namespace

Rate Rate::from_hertz(double hertz) {
  for (std::uint64_t scale = 1; scale <= giga; scale *= 10) {
    const double digits = std::round(hertz * static_cast<double>(scale));
    if (digits < 1e13 && digits / static_cast<double>(scale) == hertz) {
      return reduced(static_cast<std::uint64_t>(digits), scale);
    }
  }
  // Convergents of the continued fraction of mantissa / 2^shift, which is exactly the double.
  int exponent = 0;
  auto top = static_cast<Wide>(std::ldexp(std::frexp(hertz, &exponent), 53));
  Wide bottom = Wide{1} << static_cast<unsigned>(53 - exponent);
  Wide numerator = 1;
  Wide denominator = 0;
  Wide last_numerator = 0;
  Wide last_denominator = 1;
  while (bottom != 0) {
    const Wide whole = top / bottom;
    if (whole * denominator + last_denominator > 9 * giga) {
      break;
    }
    last_numerator = std::exchange(numerator, whole * numerator + last_numerator);
    last_denominator = std::exchange(denominator, whole * denominator + last_denominator);
    top = std::exchange(bottom, top % bottom);
    const double value = static_cast<double>(numerator) / static_cast<double>(denominator);
    if (std::abs(value - hertz) <= hertz * 0x1p-51) {
      break;
    }
  }
  return reduced(static_cast<std::uint64_t>(numerator), static_cast<std::uint64_t>(denominator));
}

bool Rate::operator<(const Rate& other) const {
  return Wide{steps} * other.span < Wide{other.steps} * span;
}

double Rate::hertz() const { return static_cast<double>(steps) * 1e9 / static_cast<double>(span); }

double Rate::period() const {
  return static_cast<double>(span) / (static_cast<double>(steps) * 1e9);
}

Time Rate::instant(std::uint64_t k) const { return static_cast<Time>(Wide{k} * span / steps); }

std::uint64_t Rate::count_before(Time time) const {
  return static_cast<std::uint64_t>((static_cast<Wide>(time) * steps + span - 1) / span);
}

std::string Rate::text() const { return fmt::format("{:.10g} Hz", hertz()); }

}  // namespace kinegraph
