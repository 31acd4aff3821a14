// TBB's threads behind parallel branches.
#pragma once

#include <cstddef>
#include <memory>

namespace kinegraph {

class BranchThreads {
 public:
  /// Starts them. `threads` counts the caller's own.
  explicit BranchThreads(int threads);
  BranchThreads(const BranchThreads&) = delete;
  BranchThreads& operator=(const BranchThreads&) = delete;
  ~BranchThreads();

  using Task = void (*)(void* context, std::size_t index);
  /// Runs task(context, i) for every i below count, on this thread and the others.
  void for_each(std::size_t count, Task task, void* context);

 private:
  struct Pool;

  std::unique_ptr<Pool> pool_;
};

}  // namespace kinegraph
