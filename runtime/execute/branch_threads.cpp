// The thread sanitizer does not see this file, so it holds nothing but the calls of TBB.
#include "runtime/execute/branch_threads.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <optional>
#include <thread>

#include "runtime/execute/hand_over.hpp"

namespace kinegraph {
namespace {

/// TBB makes a thread only when there is work for it, so keep them all busy at once.
void start_threads(int count) {
  std::atomic<int> arrived = 0;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  tbb::task_arena(count).execute([&] {
    tbb::parallel_for(
        0, count,
        [&](int /*index*/) {
          ++arrived;
          while (arrived < count && std::chrono::steady_clock::now() < deadline) {
            std::this_thread::sleep_for(std::chrono::microseconds(50));
          }
        },
        tbb::simple_partitioner());
  });
}

}  // namespace

struct BranchThreads::Pool {
  std::optional<tbb::global_control> enough;
  std::optional<tbb::task_arena> arena;
  HandOver forked;
  HandOver joined;
};

BranchThreads::BranchThreads(int threads) : pool_(std::make_unique<Pool>()) {
  constexpr auto limit = tbb::global_control::max_allowed_parallelism;
  // TBB obeys the least of all limits, so a needless one would starve the other runs of a sweep.
  if (static_cast<std::size_t>(threads) > tbb::global_control::active_value(limit)) {
    pool_->enough.emplace(limit, threads);
  }
  start_threads(threads);
  pool_->arena.emplace(threads, 1, tbb::task_arena::priority::high);
  for_each(
      4 * static_cast<std::size_t>(threads), [](void* /*context*/, std::size_t /*index*/) {},
      nullptr);
}

BranchThreads::~BranchThreads() = default;

void BranchThreads::for_each(std::size_t count, Task task, void* context) {
  const auto pieces = 4 * static_cast<std::size_t>(pool_->arena->max_concurrency());
  pool_->forked.give();
  pool_->arena->execute([&] {
    tbb::parallel_for(
        tbb::blocked_range<std::size_t>(0, count, std::max<std::size_t>(count / pieces, 1)),
        [&](const tbb::blocked_range<std::size_t>& range) {
          pool_->forked.take();
          for (std::size_t index = range.begin(); index < range.end(); ++index) {
            task(context, index);
          }
          pool_->joined.give();
        },
        tbb::simple_partitioner());
  });
  pool_->joined.take();
}

}  // namespace kinegraph
