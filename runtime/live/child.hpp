// A program of ours that is started with one end of a connection. The inspector is one, so that it
// can crash or stall without harm to a run, and so that a run does not load its libraries.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <string>
#include <vector>

#include "runtime/live/channel.hpp"
#include "runtime/spawn/spawn.hpp"

namespace kinegraph::live {

using kinegraph::beside_program;

/// What tools/inspector/server/main.cpp is started with.
struct InspectorArguments {
  enum class Mode { own_run, attached, file, recording };

  Mode mode = Mode::own_run;
  std::string bind = "127.0.0.1";
  int port = 0;
  std::string file;
  std::vector<std::string> sets;

  std::vector<std::string> command() const;
  /// Throws std::exception if the words are not those of `command`.
  static InspectorArguments parse(const std::vector<std::string>& words);
};

class Child {
 public:
  static constexpr int link_fd = 3;  // in the child

  /// It has a session of its own, so the terminal's signals do not reach it. Its output goes
  /// nowhere, and its errors to `error_fd`. Throws std::runtime_error.
  Child(const std::vector<std::string>& command, int error_fd);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  /// Kills it if it has not ended by the end of its `patience`.
  ~Child();

  Descriptor link;
  std::chrono::milliseconds patience{1000};

 private:
  pid_t pid_ = 0;
};

}  // namespace kinegraph::live
