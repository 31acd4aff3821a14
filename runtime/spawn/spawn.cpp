#include "runtime/spawn/spawn.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

namespace kinegraph {

std::string beside_program(const std::string& relative) {
  std::error_code ignored;
  return (std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path() / relative)
      .lexically_normal();
}

int spawn(pid_t& pid, const std::string& program, std::vector<std::string> words,
          std::initializer_list<Inherited> descriptors) {
  int last = STDERR_FILENO;
  int spare = 0;
  for (const auto [ours, theirs] : descriptors) {
    last = std::max(last, theirs);
    spare = std::max({spare, ours + 1, last + 1});
  }
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  // All are moved up first, so that none is overwritten as another takes its place.
  int moved = spare;
  for (const Inherited descriptor : descriptors) {
    posix_spawn_file_actions_adddup2(&files, descriptor.ours, moved++);
  }
  moved = spare;
  for (const Inherited descriptor : descriptors) {
    posix_spawn_file_actions_adddup2(&files, moved++, descriptor.theirs);
  }
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_addclosefrom_np(&files, last + 1);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);

  std::vector<char*> list(words.size() + 1);
  std::transform(words.begin(), words.end(), list.begin(),
                 [](std::string& word) { return word.data(); });
  const int error = posix_spawn(&pid, program.c_str(), &files, &attributes, list.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return error;
}

}  // namespace kinegraph
