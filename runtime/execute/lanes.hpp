// Lays tasks that depend on each other out in lanes, and lets threads work through those.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

namespace kinegraph {

/// A lane is a list of tasks that one thread at a time runs in turn. A thread stays on its lane
/// until a task must wait for another lane, and then looks for other work, so any number of threads
/// will do, even one. Nothing allocates once it is made.
class Lanes {
 public:
  /// For each task, those that it must follow. They have lower numbers.
  using Needs = std::vector<std::vector<std::uint32_t>>;

  Lanes(const Needs& needs, std::size_t most_lanes);

  /// Lays the tasks out by their costs, in ns. Returns the time with a thread for each lane.
  double plan(std::span<const double> costs);
  std::size_t size() const { return lanes_.size(); }
  std::size_t lane_of(std::uint32_t task) const { return tasks_[task].lane; }

  /// Before each round, while no thread works.
  void rewind();

  /// For any number of threads at once. When all have returned, each task has been run once.
  template <class Run>
  void work(Run run) {
    Patience patience;
    for (Search search = find_lane(); search.lane != nullptr || search.any_blocked;
         search = find_lane()) {
      if (search.lane == nullptr) {
        patience.wait();
        continue;
      }
      Lane& lane = *search.lane;
      for (std::uint32_t at = lane.at.load(std::memory_order_relaxed);
           at < lane.end && is_ready(at); lane.at.store(++at, std::memory_order_release)) {
        run(steps_[at].task);
      }
      lane.taken.store(false, std::memory_order_release);
      patience = {};
    }
  }

 private:
  static constexpr std::size_t cache_line = 64;

  struct Task {
    std::uint32_t first_need = 0;
    std::uint32_t end_need = 0;
    std::uint32_t lane = 0;
    std::uint32_t step = 0;
    double finish = 0;  // ns, as planned
  };
  struct Step {
    std::uint32_t task = 0;
    std::uint32_t first_wait = 0;
    std::uint32_t end_wait = 0;
  };
  /// For a lane to get past a step.
  struct Wait {
    std::uint32_t lane = 0;
    std::uint32_t step = 0;
  };
  // NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): idle threads poll the first line.
  struct Lane {
    std::atomic<bool> taken = false;
    std::uint32_t begin = 0;  // steps
    std::uint32_t end = 0;
    double load = 0;     // ns of work
    double free_at = 0;  // ns, while planning
    alignas(cache_line) std::atomic<std::uint32_t> at = 0;
  };
  struct Search {
    Lane* lane = nullptr;  // now taken
    bool any_blocked = false;
  };

  /// Spins at first, since waking takes longer than most waits. Then it sleeps, since the thread
  /// that is waited for may need this processor.
  class Patience {
   public:
    void wait();

   private:
    std::int64_t since_ = -1;
  };

  std::span<const std::uint32_t> needs_of(const Task& task) const;
  void order_depth_first();
  double start_in(std::uint32_t lane, const Task& task) const;
  void lay_out_steps();
  void lay_out_waits();
  Search find_lane();

  bool is_ready(std::uint32_t step) const {
    for (std::uint32_t i = steps_[step].first_wait; i < steps_[step].end_wait; ++i) {
      if (lanes_[waits_[i].lane].at.load(std::memory_order_acquire) <= waits_[i].step) {
        return false;
      }
    }
    return true;
  }

  std::vector<Task> tasks_;
  std::vector<std::uint32_t> needs_;
  std::vector<std::uint32_t> order_;  // of the tasks
  std::vector<Step> steps_;           // lane after lane
  std::vector<Wait> waits_;
  std::vector<Lane> lanes_;
  std::vector<std::uint32_t> longest_first_;  // the lanes that have steps
  std::vector<std::uint32_t> waited_until_;   // for each lane, while laying out another
};

}  // namespace kinegraph
