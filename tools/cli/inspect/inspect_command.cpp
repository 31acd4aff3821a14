#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include "runtime/live/child.hpp"
#include "runtime/run/run.hpp"
#include "tools/cli/inspect/attach.hpp"
#include "tools/cli/inspect/commands.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

using InspectorMode = live::InspectorArguments::Mode;

int refuse_to_inspect(const std::string& why) {
  print_error(fmt::format("kinegraph: {}\n", why));
  return static_cast<int>(ExitStatus::bad_input);
}

/// By its content, or its name if it is too short to tell. Returns why it is neither, or nothing.
std::string tell_kind(const std::string& path, InspectorMode& mode) {
  const live::Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY));
  struct stat status {};
  if (!file || fstat(file.get(), &status) != 0) {
    return std::generic_category().message(errno);
  }
  if (!S_ISREG(status.st_mode)) {
    return S_ISDIR(status.st_mode) ? "it is a folder" : "it is not a file";
  }
  std::string start(5, '\0');
  const bool is_mcap = read(file.get(), start.data(), start.size()) > 0 && start == "\x89MCAP";
  mode = is_mcap || path.ends_with(".mcap") ? InspectorMode::recording : InspectorMode::file;
  return {};
}

}  // namespace

int inspect_command(const InspectArguments& arguments) {
  live::InspectorArguments inspector{InspectorMode::attached, arguments.server.bind,
                                     arguments.server.port, arguments.file.value_or(""),
                                     arguments.sets};
  if (arguments.file) {
    if (const std::string why = tell_kind(*arguments.file, inspector.mode); !why.empty()) {
      return refuse_to_inspect(fmt::format("cannot read {}: {}", quote(*arguments.file), why));
    }
  }
  if (!arguments.sets.empty() && inspector.mode != InspectorMode::file) {
    return refuse_to_inspect(
        "--set is for a graph file; tune a run, or try a what-if on a recording, in the page");
  }
  live::Descriptor run;
  if (!arguments.file) {
    run = attach_to_run(arguments.pid);
    if (!run) {
      return static_cast<int>(ExitStatus::bad_input);
    }
    dup2(run.get(), live::Child::link_fd);
    fcntl(live::Child::link_fd, F_SETFD, 0);
  }
  std::vector<std::string> command = inspector.command();
  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (std::string& word : command) {
    words.push_back(word.data());
  }
  words.push_back(nullptr);
  execv(words[0], words.data());
  return refuse_to_inspect(fmt::format("cannot start {}: {}", quote(command[0]),
                                       std::generic_category().message(errno)));
}

}  // namespace kinegraph::cli
