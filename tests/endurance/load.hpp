// Keeps every core and a disk busy for as long as it lives.
#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <thread>
#include <vector>

namespace kgtest {

class Load {
 public:
  /// One thread a core sweeps through more memory than its cache holds. One more writes 64 MiB
  /// to `file` and syncs it, every half second.
  Load(const std::string& file, int niceness);

  std::uint64_t bytes_written() const { return written_; }

 private:
  std::atomic<std::uint64_t> written_ = 0;
  std::vector<std::jthread> threads_;
};

}  // namespace kgtest
