#include "runtime/execute/workers.hpp"

#include <algorithm>
#include <chrono>
#include <deque>
#include <optional>
#include <thread>

#include "runtime/execute/branch_threads.hpp"
#include "runtime/execute/slow_work.hpp"

namespace kinegraph {

/// A thread that runs the jobs of its slow nodes. It is not one of TBB's, since TBB 2021.8 now and
/// then wakes nobody for an enqueued task, and a run that waits for that job then hangs for good.
class SlowLane {
 public:
  /// Before it starts.
  void add(SlowWork* node) {
    nodes_.push_back(node);
    handed_.emplace_back(false);
  }

  void start(std::atomic<std::size_t>& running) {
    thread_ = std::thread([this, &running] {
      for (std::uint32_t seen = 0; !closing_; seen = look(running)) {
        calls_.wait(seen);
      }
    });
  }

  /// For the feeder: wakes the thread for any jobs that it does not have yet.
  void hand_over(std::atomic<std::size_t>& running) {
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      if (nodes_[i]->claim()) {
        ++running;
        handed_[i] = true;
        call();
      }
    }
  }

  ~SlowLane() {
    closing_ = true;
    call();
    if (thread_.joinable()) {
      thread_.join();
    }
  }

 private:
  void call() {
    ++calls_;
    calls_.notify_one();
  }

  std::uint32_t look(std::atomic<std::size_t>& running) {
    const std::uint32_t seen = calls_;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      if (handed_[i].exchange(false)) {
        nodes_[i]->drain();
        --running;
      }
    }
    return seen;
  }

  std::vector<SlowWork*> nodes_;
  std::deque<std::atomic<bool>> handed_;
  std::atomic<std::uint32_t> calls_ = 0;
  std::atomic<bool> closing_ = false;
  std::thread thread_;
};

struct Workers::Pool {
  std::optional<BranchThreads> branches;
  std::deque<SlowLane> lanes;
  std::thread feeder;
};

Workers::Workers(std::size_t slow_nodes, int threads) : pool_(std::make_unique<Pool>()) {
  // A thread for each slow node, even past the cores, so that a planner cannot hold up vision.
  constexpr std::size_t most_slow_threads = 64;
  pool_->lanes.resize(std::min(slow_nodes, most_slow_threads));
  if (threads > 1) {
    pool_->branches.emplace(threads);
  }
}

Workers::~Workers() { stop(); }

void Workers::feed(const std::vector<SlowWork*>& work) {
  for (std::size_t i = 0; i < work.size(); ++i) {
    pool_->lanes[i % pool_->lanes.size()].add(work[i]);
  }
  for (SlowLane& lane : pool_->lanes) {
    lane.start(running_);
  }
  pool_->feeder = std::thread([this] {
    while (true) {
      const std::uint32_t seen = pokes_;
      const bool last_round = stopping_;
      for (SlowLane& lane : pool_->lanes) {
        lane.hand_over(running_);
      }
      if (last_round) {
        return;
      }
      pokes_.wait(seen);
    }
  });
}

void Workers::poke() {
  ++pokes_;
  pokes_.notify_one();
}

void Workers::stop() {
  stopping_ = true;
  poke();
  if (pool_->feeder.joinable()) {
    pool_->feeder.join();
  }
  while (running_ > 0) {
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  pool_->lanes.clear();
}

void Workers::for_each(std::size_t count, Task task, void* context) {
  pool_->branches->for_each(count, task, context);
}

}  // namespace kinegraph
