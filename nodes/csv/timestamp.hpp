// Times, in exact integer arithmetic: a double holds a Unix time only to 0.2 microseconds.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace kinegraph::csv {

/// In 1e-18 s, so that a difference of two times is rounded once, to the nearest ns.
using Attoseconds = __int128_t;

inline constexpr std::int64_t ns_per_second = 1'000'000'000;
inline constexpr Attoseconds atto_per_ns = 1'000'000'000;
inline constexpr Attoseconds atto_per_second = atto_per_ns * ns_per_second;
inline constexpr std::int64_t longest_time_unit = 86'400 * ns_per_second;

/// Times of different forms have no known distance from each other.
enum class TimeForm { number, clock, local_date, zoned_date };

struct Timestamp {
  Attoseconds value = 0;
  TimeForm form = TimeForm::number;
};

/// `plain` is a finite number in C's spelling, and `unit` is in ns, up to longest_time_unit.
/// Nothing if the time is 1e11 s or more from zero, as a Unix time in ms taken for s is.
std::optional<Attoseconds> scale_time(std::string_view plain, std::int64_t unit);

/// An ISO 8601 date with or without a time of day, or a clock time hh:mm:ss alone.
std::optional<Timestamp> parse_date_time(std::string_view text);

/// In ns, for a word such as "ms" or "seconds". 0 for any other.
std::int64_t time_unit_named(std::string_view lower_case_word);

}  // namespace kinegraph::csv
