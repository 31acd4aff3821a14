// Starts another of our programs.
#pragma once

#include <sys/types.h>

#include <initializer_list>
#include <string>
#include <vector>

namespace kinegraph {

/// A file by its path from the folder of the running program.
std::string beside_program(const std::string& relative);

/// A descriptor of ours, and the number from 2 on that it has in the child.
struct Inherited {
  int ours;
  int theirs;
};

/// Returns an errno, or 0. The child has a session of its own, beyond the terminal's signals. Its
/// input and output are /dev/null, and nothing above the descriptors that it inherits is open.
int spawn(pid_t& pid, const std::string& program, std::vector<std::string> words,
          std::initializer_list<Inherited> descriptors);

}  // namespace kinegraph
