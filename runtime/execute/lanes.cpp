#include "runtime/execute/lanes.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

#include "runtime/execute/clock.hpp"

namespace kinegraph {
namespace {

/// ns, for a result to reach another processor.
constexpr double crossing = 500;
/// ns. A task stays with the one before it unless it would start this much sooner elsewhere, since
/// neighbours share cache lines.
constexpr double least_gain = 1500;

}  // namespace

Lanes::Lanes(const Needs& needs, std::size_t most_lanes)
    : steps_(needs.size()),
      lanes_(std::min(most_lanes, needs.size())),
      waited_until_(lanes_.size()) {
  tasks_.reserve(needs.size());
  for (const std::vector<std::uint32_t>& own : needs) {
    const auto first = static_cast<std::uint32_t>(needs_.size());
    needs_.insert(needs_.end(), own.begin(), own.end());
    tasks_.push_back({first, static_cast<std::uint32_t>(needs_.size())});
  }
  waits_.resize(needs_.size());
  longest_first_.reserve(lanes_.size());
  order_depth_first();
}

std::span<const std::uint32_t> Lanes::needs_of(const Task& task) const {
  return {needs_.data() + task.first_need, needs_.data() + task.end_need};
}

/// One branch is then planned whole before the next, which finds that lane full and takes another.
void Lanes::order_depth_first() {
  std::vector<bool> seen(tasks_.size());
  std::vector<std::pair<std::uint32_t, std::uint32_t>> path;  // a task, and its next need
  const auto enter = [&](std::uint32_t task) {
    if (!seen[task]) {
      seen[task] = true;
      path.emplace_back(task, tasks_[task].first_need);
    }
  };
  for (auto last = static_cast<std::uint32_t>(tasks_.size()); last > 0; --last) {
    for (enter(last - 1); !path.empty();) {
      if (auto& [task, need] = path.back(); need < tasks_[task].end_need) {
        enter(needs_[need++]);
      } else {
        order_.push_back(task);
        path.pop_back();
      }
    }
  }
}

double Lanes::start_in(std::uint32_t lane, const Task& task) const {
  double start = lanes_[lane].free_at;
  for (const std::uint32_t need : needs_of(task)) {
    start = std::max(start, tasks_[need].finish + (tasks_[need].lane != lane ? crossing : 0));
  }
  return start;
}

/// List scheduling: each task in turn goes where it can start soonest.
double Lanes::plan(std::span<const double> costs) {
  for (Lane& lane : lanes_) {
    lane.load = lane.free_at = 0;
    lane.end = 0;
  }
  double whole = 0;
  std::uint32_t chosen = 0;
  for (const std::uint32_t number : order_) {
    Task& task = tasks_[number];
    double start = start_in(chosen, task);
    double to_beat = start - least_gain;
    for (std::uint32_t lane = 0; lane < lanes_.size(); ++lane) {
      if (const double there = start_in(lane, task); there < to_beat) {
        start = to_beat = there;
        chosen = lane;
      }
    }
    Lane& lane = lanes_[chosen];
    task.lane = chosen;
    task.step = lane.end++;
    task.finish = lane.free_at = start + costs[number];
    lane.load += costs[number];
    whole = std::max(whole, task.finish);
  }
  lay_out_steps();
  lay_out_waits();
  return whole;
}

/// Until now, steps were counted from the start of each lane.
void Lanes::lay_out_steps() {
  longest_first_.clear();
  std::uint32_t steps = 0;
  for (std::uint32_t number = 0; number < lanes_.size(); ++number) {
    Lane& lane = lanes_[number];
    lane.begin = steps;
    steps = lane.end += steps;
    if (lane.begin < lane.end) {
      longest_first_.push_back(number);
    }
  }
  std::sort(longest_first_.begin(), longest_first_.end(),
            [&](std::uint32_t a, std::uint32_t b) { return lanes_[a].load > lanes_[b].load; });
  for (std::uint32_t number = 0; number < tasks_.size(); ++number) {
    Task& task = tasks_[number];
    task.step += lanes_[task.lane].begin;
    steps_[task.step].task = number;
  }
}

/// Leaves out what an earlier step of the lane has waited for.
void Lanes::lay_out_waits() {
  std::uint32_t waits = 0;
  for (const std::uint32_t lane : longest_first_) {
    std::fill(waited_until_.begin(), waited_until_.end(), 0);
    for (std::uint32_t at = lanes_[lane].begin; at < lanes_[lane].end; ++at) {
      Step& step = steps_[at];
      step.first_wait = waits;
      for (const std::uint32_t need : needs_of(tasks_[step.task])) {
        if (const Task& other = tasks_[need];
            other.lane != lane && other.step >= waited_until_[other.lane]) {
          waits_[waits++] = {other.lane, other.step};
          waited_until_[other.lane] = other.step + 1;
        }
      }
      step.end_wait = waits;
    }
  }
}

void Lanes::rewind() {
  for (const std::uint32_t lane : longest_first_) {
    lanes_[lane].at.store(lanes_[lane].begin, std::memory_order_relaxed);
  }
}

/// A lane that is taken needs no more from this thread: whoever has it looks again afterwards.
Lanes::Search Lanes::find_lane() {
  Search search;
  for (const std::uint32_t number : longest_first_) {
    Lane& lane = lanes_[number];
    if (lane.taken.load(std::memory_order_relaxed)) {
      continue;
    }
    const std::uint32_t at = lane.at.load(std::memory_order_relaxed);
    if (at < lane.end && !is_ready(at)) {
      search.any_blocked = true;
    } else if (at < lane.end && !lane.taken.exchange(true, std::memory_order_acquire)) {
      return {&lane};
    }
  }
  return search;
}

void Lanes::Patience::wait() {
  constexpr Time longest_spin = 500'000;
  const Time now = monotonic_now();
  since_ = since_ < 0 ? now : since_;
  if (now - since_ > longest_spin) {
    std::this_thread::sleep_for(std::chrono::microseconds(20));
  }
}

}  // namespace kinegraph
