// Text for people: aligned tables, durations, and a progress line that messages do not garble.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/read/fields.hpp"

namespace kinegraph::cli {

using TextRow = std::vector<std::string>;

/// Left-aligned columns, each line indented by two spaces.
std::string table_text(const std::vector<TextRow>& rows);

/// A title and a table of at most 40 rows, since --json has them all; nothing if there is no row.
std::string section(std::string_view title, std::vector<TextRow> rows);

/// Three significant digits: "4.21 us".
std::string duration_text(double nanoseconds);

/// The parts that are not empty.
std::string joined(const std::vector<std::string>& parts, std::string_view separator);

/// "1 node", "2 nodes".
std::string plural(std::uint64_t count, std::string_view noun);

void print(std::string_view text);
void print_error(std::string_view text);

/// Standard error during a run.
class StatusLine {
 public:
  StatusLine();
  StatusLine(const StatusLine&) = delete;
  StatusLine& operator=(const StatusLine&) = delete;
  ~StatusLine() { clear(); }

  void message(const std::string& line);
  /// Shown only at a terminal, once the run has taken a second.
  void progress(Time now, std::optional<Time> end);
  void clear();

 private:
  bool at_terminal_;
  bool shown_ = false;
  std::optional<Time> started_;
};

}  // namespace kinegraph::cli
