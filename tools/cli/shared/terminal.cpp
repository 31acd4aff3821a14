#include "tools/cli/shared/terminal.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>

#include "runtime/execute/clock.hpp"

namespace kinegraph::cli {
namespace {

std::size_t width_of(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xc0) != 0x80; });
}

}  // namespace

std::string table_text(const std::vector<TextRow>& rows) {
  constexpr std::size_t widest = 48;  // One long cell does not push a whole column away.
  std::vector<std::size_t> widths;
  for (const TextRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], std::min(width_of(row[i]), widest));
    }
  }
  std::string text;
  for (const TextRow& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (widths[i] > 0) {
        line += "  " + printable(row[i]);
        line.append(widths[i] - std::min(widths[i], width_of(row[i])), ' ');
      }
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string section(std::string_view title, std::vector<TextRow> rows) {
  constexpr std::size_t most = 40;
  if (rows.empty()) {
    return {};
  }
  const std::size_t more = std::max(rows.size(), most) - most;
  rows.resize(rows.size() - more);
  return fmt::format("{}\n{}{}", title, table_text(rows),
                     more > 0 ? fmt::format("  and {} more\n", more) : "");
}

std::string duration_text(double nanoseconds) {
  double value = nanoseconds;
  for (const char* unit : {"ns", "us", "ms"}) {
    if (value < 999.5) {
      return fmt::format("{:.3g} {}", value, unit);
    }
    value /= 1000;
  }
  return value < 999.5 ? fmt::format("{:.3g} s", value) : fmt::format("{:.0f} s", value);
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    text += part.empty() ? "" : fmt::format("{}{}", text.empty() ? "" : separator, part);
  }
  return text;
}

std::string plural(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void print(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stdout); }

void print_error(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

StatusLine::StatusLine() : at_terminal_(isatty(STDERR_FILENO) != 0) {}

void StatusLine::clear() {
  if (std::exchange(shown_, false)) {
    print_error("\r\x1b[K");
  }
}

void StatusLine::message(const std::string& line) {
  clear();
  print_error(line + '\n');
}

void StatusLine::progress(Time now, std::optional<Time> end) {
  constexpr Time patience = 900'000'000;
  const Time wall = monotonic_now();
  started_ = started_.value_or(wall - 100'000'000);  // The first call comes this late.
  const Time elapsed = wall - *started_;
  if (!at_terminal_ || elapsed < patience) {
    return;
  }
  const double speed = static_cast<double>(now) / static_cast<double>(elapsed);
  std::string line = fmt::format("t = {:.1f} s", kg::seconds(now));
  if (end && now > 0) {
    line += fmt::format(" of {} s ({:.0f}%), {:.0f} s left", kg::seconds(*end),
                        100 * static_cast<double>(now) / static_cast<double>(*end),
                        kg::seconds(*end - now) / speed);
  }
  print_error(fmt::format("\r{}, {:.{}f} times real time\x1b[K", line, speed, speed < 10 ? 1 : 0));
  shown_ = true;
}

}  // namespace kinegraph::cli
