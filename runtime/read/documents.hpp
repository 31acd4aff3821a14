// The files and arguments that a graph is read from.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <string_view>

#include "runtime/read/value.hpp"

namespace kinegraph {

/// Owns everything that values and places point into.
class Documents {
 public:
  Diagnostics diagnostics;
  Arena arena;

  /// Reads each file once, however often it is named. A failure is reported at `named_at`.
  const Value& load(const std::string& path, Place named_at);

  /// Text that is no file, such as an argument; `name` stands in messages.
  const Source& add_argument(std::string name, std::string text);

  /// Every file that the graph reads, so that no output overwrites one.
  std::vector<std::string> input_files;

 private:
  std::deque<Source> sources_;
  std::map<std::string, const Value*> by_path_;  // as named, and canonical
};

/// The path that a text value names, relative to the file that the value was written in.
std::string resolve_path(const Value& text);

/// Reads a file of at most limits::file_bytes. Returns the cause of a failure, or nothing.
std::string read_whole_file(const std::string& path, std::string& bytes);

}  // namespace kinegraph
