// A fuzz target: a parser, what must hold of it for any input, and inputs to start from.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace fuzz {

using Inputs = std::vector<std::string>;

struct Target {
  /// Throws if a property does not hold. Returns whether the parser took the input for good.
  bool (*check)(std::string_view input);
  /// Each is one that the parser takes.
  Inputs (*seeds)();
  std::size_t longest = 2048;  // bytes of an input that is made up
  bool is_json = false;        // in some of its parts, which are then mutated as trees too
};

const std::map<std::string, Target>& targets();

struct Registered {
  Registered(const char* name, Target target);
};

inline void expect(bool holds, std::string_view property) {
  if (!holds) {
    throw std::logic_error("it does not hold that " + std::string(property));
  }
}

/// A message is not empty, is UTF-8, and has no control character but line ends and tabs.
void expect_readable(std::string_view message);

/// Some inputs have several parts, with this between them.
inline constexpr char part_break = '\f';
/// Removes and returns the first part.
std::string_view take_part(std::string_view& input);
/// Removes and returns the first byte; 0 if there is none.
unsigned take_byte(std::string_view& input);

/// Cuts it at places that depend on nothing but its bytes.
std::vector<std::string_view> pieces_of(std::string_view input);

/// A path in a folder that lasts as long as the process.
std::string scratch_path(std::string_view name);
std::string scratch_file(std::string_view name, std::string_view bytes);

/// The files at any depth below a folder of the project, in order of name.
Inputs project_files(std::string_view folder, std::string_view extension);

/// The plugins that a made-up graph may use.
const std::vector<std::string>& harmless_plugins();

struct Printed {
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs a subcommand of kinegraph in this process.
Printed run_command(const std::function<int()>& command);

}  // namespace fuzz
