// Errors and warnings that point into the user's files.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace kinegraph {

struct Archive;

/// A graph file, or one argument of the command line.
struct Source {
  std::string name;    // as messages show it
  std::string text;    // UTF-8
  std::string folder;  // what its paths are relative to
  bool is_argument = false;
  const Archive* archive = nullptr;  // where its paths lead, if not to the disk
};

struct Place {
  const Source* source = nullptr;
  std::uint32_t offset = 0;  // of the token's first byte
};

struct Diagnostic {
  bool is_error = true;
  Place place;
  std::string cause;
  std::string hint;
};

class Diagnostics {
 public:
  void add(Diagnostic diagnostic);
  void error(Place place, std::string cause, std::string hint = {});
  void warning(Place place, std::string cause, std::string hint = {});

  void merge(const Diagnostics& other);

  const std::vector<Diagnostic>& all() const { return all_; }
  bool empty() const { return all_.empty(); }
  bool failed() const { return errors_ > 0; }
  /// Whether to search that many names for a hint. A huge graph gets hints on its first errors
  /// only.
  bool affords_hint(std::size_t names) const {
    constexpr std::size_t budget = 500'000;
    return errors_ < shown && errors_ * names < budget;
  }

  /// Everything, in order of file and place, as standard error shows it.
  std::string text() const;

 private:
  static constexpr std::size_t shown = 200;

  std::vector<Diagnostic> all_;
  std::size_t errors_ = 0;
  std::size_t warnings_ = 0;
};

/// `did you mean "x"?` for the nearest of `names`; if none is near, what there is to choose from.
std::string suggest(std::string_view wrong, const std::vector<std::string_view>& names);

/// Users' text made fit for a terminal: control characters and stray bytes are escaped.
std::string printable(std::string_view text);

/// The same in double quotes, and cut short if it is long.
std::string quote(std::string_view text);

}  // namespace kinegraph
