#pragma once

#include <doctest/doctest.h>
#include <sys/mman.h>
#include <unistd.h>

#include <string>

#include "tests/runtime/mcap/by_hand.hpp"
#include "tests/runtime/mcap/contents.hpp"
#include "tests/support/files.hpp"

namespace mcap = kinegraph::mcap;
namespace by_hand = kgtest::by_hand;

inline bool says(const mcap::Status& status, std::string_view words) {
  return status.message.find(words) != std::string::npos;
}

/// A regular file in memory, since these tests make tens of thousands.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes) : descriptor_(memfd_create("mcap", MFD_CLOEXEC)) {
    REQUIRE(write(descriptor_, bytes.data(), bytes.size()) == static_cast<ssize_t>(bytes.size()));
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  int descriptor() const { return descriptor_; }
  std::string path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

 private:
  int descriptor_;
};

inline kgtest::Contents contents_of(std::string_view bytes,
                                    kgtest::AfterDamage after = kgtest::AfterDamage::stop) {
  return kgtest::read_contents(MemoryFile(bytes).path(), after);
}
