#include "runtime/live/child.hpp"

#include <fmt/core.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <thread>

#include "runtime/read/diagnostics.hpp"

namespace kinegraph::live {

std::vector<std::string> InspectorArguments::command() const {
  std::vector<std::string> words{beside_program("kinegraph-inspector"),
                                 std::to_string(static_cast<int>(mode)), bind, std::to_string(port),
                                 file};
  words.insert(words.end(), sets.begin(), sets.end());
  return words;
}

InspectorArguments InspectorArguments::parse(const std::vector<std::string>& words) {
  const std::string& path = words.at(4);
  return {static_cast<Mode>(std::stoi(words[1])), words[2], std::stoi(words[3]), path,
          std::vector(words.begin() + 5, words.end())};
}

Child::Child(const std::vector<std::string>& command, int error_fd) {
  std::array<int, 2> ends{-1, -1};
  int error = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0 ? 0 : errno;
  link = Descriptor(ends[0]);
  const Descriptor theirs(ends[1]);
  if (error == 0) {
    error = spawn(pid_, command[0], command, {{error_fd, STDERR_FILENO}, {theirs.get(), link_fd}});
  }
  if (error != 0) {
    throw std::runtime_error(fmt::format("cannot start {}: {}", quote(command[0]),
                                         std::generic_category().message(error)));
  }
}

Child::~Child() {
  link = {};
  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (waitpid(pid_, nullptr, WNOHANG) == 0) {
    if (std::chrono::steady_clock::now() > deadline) {
      kill(pid_, SIGKILL);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
}

}  // namespace kinegraph::live
