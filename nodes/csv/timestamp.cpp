#include "nodes/csv/timestamp.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <utility>

#include "nodes/csv/number.hpp"

namespace kinegraph::csv {
namespace {

constexpr auto powers_of_ten = [] {
  std::array<Attoseconds, 39> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) {
    powers[i] = powers[i - 1] * 10;
  }
  return powers;
}();

/// Walks through a text. After any mismatch, `done` stays false.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  bool done() const { return good_ && rest_.empty(); }
  bool at_digit() const { return !rest_.empty() && is_digit(rest_[0]); }
  void require(bool condition) { good_ = good_ && condition; }

  bool take(std::string_view word) {
    const bool found = rest_.starts_with(word);
    rest_.remove_prefix(found ? word.size() : 0);
    return found;
  }

  int take_digits(int fewest, int most) {
    int value = 0;
    int count = 0;
    for (; count < most && at_digit(); ++count) {
      value = value * 10 + (rest_[0] - '0');
      rest_.remove_prefix(1);
    }
    require(count >= fewest);
    return value;
  }

 private:
  std::string_view rest_;
  bool good_ = true;
};

int read_exponent(std::string_view text) {
  int size = 0;
  for (const char c : text) {
    size = is_digit(c) ? std::min(size * 10 + (c - '0'), 100'000'000) : size;
  }
  return text.starts_with('-') ? -size : size;
}

Attoseconds take_seconds(Scanner& text) {
  const int whole = text.take_digits(2, 2);
  text.require(whole <= 60);  // a leap second
  Attoseconds value = whole * atto_per_second;
  if (text.take(".") || text.take(",")) {
    text.require(text.at_digit());
    for (int place = 17; text.at_digit(); --place) {
      value += text.take_digits(1, 1) * (place >= 0 ? powers_of_ten[place] : 0);
    }
  }
  return value;
}

/// hh:mm:ss of any number of hours. Of two parts alone, nobody can tell whether the first is hours.
std::optional<Timestamp> parse_clock(std::string_view cell) {
  Scanner text(cell);
  const std::int64_t hours = text.take_digits(1, 6);
  text.require(text.take(":"));
  const int minutes = text.take_digits(2, 2);
  text.require(minutes < 60 && text.take(":"));
  const Attoseconds value = (hours * 60 + minutes) * 60 * atto_per_second + take_seconds(text);
  return text.done() ? std::optional(Timestamp{value, TimeForm::clock}) : std::nullopt;
}

Attoseconds take_date(Scanner& text) {
  namespace chrono = std::chrono;
  const int year = text.take_digits(4, 4);
  const bool marked = text.take("-") || text.take("/");
  const unsigned month = text.take_digits(marked ? 1 : 2, 2);
  text.require(marked == (text.take("-") || text.take("/")));
  const unsigned day = text.take_digits(marked ? 1 : 2, 2);
  const chrono::year_month_day date{chrono::year(year), chrono::month(month), chrono::day(day)};
  text.require(date.ok());
  return chrono::sys_seconds(chrono::sys_days(date)).time_since_epoch().count() * atto_per_second;
}

Attoseconds take_time_of_day(Scanner& text) {
  int hours = text.take_digits(1, 2);
  const bool marked = text.take(":");
  const int minutes = text.take_digits(2, 2);
  const Attoseconds seconds = (marked ? text.take(":") : text.at_digit()) ? take_seconds(text) : 0;
  if (const bool afternoon = text.take(" PM"); afternoon || text.take(" AM")) {
    text.require(hours >= 1 && hours <= 12);
    hours = hours % 12 + (afternoon ? 12 : 0);
  }
  text.require(minutes < 60 && (hours < 24 || (hours == 24 && minutes == 0 && seconds == 0)));
  return (hours * 60 + minutes) * 60 * atto_per_second + seconds;
}

/// How far the zone is ahead of UTC.
Attoseconds take_zone(Scanner& text) {
  text.take(" ");
  const bool utc = text.take("Z") || text.take("z") || text.take("UTC") || text.take("GMT");
  if (utc && text.done()) {
    return 0;
  }
  const bool behind = text.take("-") || text.take("\u2212");
  text.require(behind || text.take("+"));
  const int hours = text.take_digits(2, 2);
  const int minutes = text.take(":") || text.at_digit() ? text.take_digits(2, 2) : 0;
  text.require(hours < 24 && minutes < 60);
  return (hours * 60 + minutes) * (behind ? -60 : 60) * atto_per_second;
}

}  // namespace

std::optional<Attoseconds> scale_time(std::string_view plain, std::int64_t unit) {
  constexpr int kept_digits = 24;  // times the longest unit, they still fit
  constexpr int limit = 29;        // 1e11 s
  Attoseconds digits = 0;
  int exponent = 9;  // from ns
  bool in_fraction = false;
  for (std::size_t i = 0; i < plain.size(); ++i) {
    const char c = plain[i];
    if (is_digit(c) && digits < powers_of_ten[kept_digits - 1]) {
      digits = digits * 10 + (c - '0');
      exponent -= in_fraction ? 1 : 0;
    } else if (is_digit(c)) {
      exponent += in_fraction ? 0 : 1;
    } else if (c == '.') {
      in_fraction = true;
    } else if (c == 'e' || c == 'E') {
      exponent += read_exponent(plain.substr(i + 1));
      break;
    }
  }
  Attoseconds value = digits * unit;
  if (value == 0 || -exponent >= std::ssize(powers_of_ten)) {
    return 0;
  }
  if (exponent < 0) {
    value /= powers_of_ten[-std::exchange(exponent, 0)];
  }
  if (exponent > limit || value >= powers_of_ten[limit - exponent]) {
    return std::nullopt;
  }
  return (plain.starts_with('-') ? -value : value) * powers_of_ten[exponent];
}

std::optional<Timestamp> parse_date_time(std::string_view text) {
  if (const auto clock = parse_clock(text)) {
    return clock;
  }
  Scanner scanner(text);
  Timestamp stamp{take_date(scanner), TimeForm::local_date};
  if (!scanner.done()) {
    scanner.require(scanner.take("T") || scanner.take("t") || scanner.take(" "));
    stamp.value += take_time_of_day(scanner);
  }
  if (!scanner.done()) {
    stamp = {stamp.value - take_zone(scanner), TimeForm::zoned_date};
  }
  return scanner.done() ? std::optional(stamp) : std::nullopt;
}

std::int64_t time_unit_named(std::string_view lower_case_word) {
  const auto is = [&](auto... words) { return ((lower_case_word == words) || ...); };
  if (is("ns", "nsec", "nanos", "nanoseconds")) {
    return 1;
  }
  // The micro sign, the Greek letter, and the micro sign of the Western code pages.
  if (is("us", "\u00B5s", "\u03BCs", "\xB5s", "usec", "micros", "microseconds")) {
    return 1'000;
  }
  if (is("ms", "msec", "millis", "milliseconds")) {
    return 1'000'000;
  }
  if (is("s", "sec", "secs", "seconds")) {
    return ns_per_second;
  }
  if (is("min", "minutes")) {
    return 60 * ns_per_second;
  }
  if (is("h", "hours")) {
    return 3600 * ns_per_second;
  }
  return is("days") ? longest_time_unit : 0;
}

}  // namespace kinegraph::csv
