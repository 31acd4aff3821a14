// Follows the memory and the open files of a process and its children, through /proc.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace kgtest {

struct Footprint {
  struct Sample {
    std::int64_t kib = 0;  // anonymous, shared and swapped: all but the pages of files
    std::int64_t files = 0;
  };

  std::string name;
  std::vector<Sample> samples;

  /// The median in that fifth of the process's life, from 0.
  std::int64_t in_fifth(std::size_t fifth, std::int64_t Sample::*what) const;
  std::int64_t peak_kib() const;
};

/// Samples until `root` has ended, and leaves it to be waited for.
std::map<pid_t, Footprint> follow_footprints(pid_t root);

}  // namespace kgtest
