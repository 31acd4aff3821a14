#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/mcap/output.hpp"

namespace kinegraph::mcap {

/// Bytes that pile up for as long as a file is written, and are wanted only at its end. They wait
/// in a nameless file. What no disk will take stays in memory.
class Spool {
 public:
  /// The file is made when it is needed, if possible in the folder of the one that is open as
  /// `beside`, and else in $TMPDIR or /var/tmp.
  explicit Spool(int beside) : beside_(beside) {}
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool();

  void add(std::string_view bytes);
  std::uint64_t size() const { return size_; }
  /// Gives all that was added, in order.
  std::error_code read(const Sink& sink) const;

 private:
  void spill();

  int beside_;
  int descriptor_ = -1;
  std::optional<Output> file_;
  // What follows the file. One growing string would need three times its size while it moves.
  std::vector<std::string> blocks_;
  std::uint64_t size_ = 0;
};

}  // namespace kinegraph::mcap
