// How the reader refuses a file.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace kinegraph::csv {

/// The parameter that an error should point at.
enum class Blame { file, time, columns, scale, offset };

/// Reads "path:line: cause", or "path: cause" for line 0.
class Error : public std::runtime_error {
 public:
  Error(std::string_view path, std::uint64_t line, std::string_view cause, Blame at = Blame::file);

  Blame blame;
};

/// Text from a file, fit for a message: in quotes, short, with control and legacy bytes as \xNN.
std::string quote(std::string_view text);

}  // namespace kinegraph::csv
