// A node with a latency: it steps on a worker, and its result is published that much later.
#pragma once

#include <atomic>
#include <deque>
#include <optional>
#include <vector>

#include "runtime/execute/job.hpp"
#include "runtime/execute/latest_copy.hpp"
#include "runtime/execute/runner.hpp"
#include "runtime/execute/workers.hpp"

namespace kinegraph {

/// A ring of jobs. The tick fills one with copies of the inputs, a worker runs them in order, and
/// the tick takes each result at its time. A job's slot is free again once both have happened.
class SlowWork {
 public:
  /// Points the runner's node away from the wires, which the tick goes on writing.
  SlowWork(Runner& runner, std::span<const Slot> outputs, std::size_t slots, RunContext& context,
           Workers& workers, Memory& memory);

  // For the tick.
  /// False if every slot is taken, and the job is skipped.
  bool submit(const kg_tick& tick, Time since, Time measured);
  /// At the start of every instant. False after a fault.
  bool collect();
  /// on_arm will run before the next job. If the node has one, the results under way are dropped.
  void arm();
  const Time* wake() const { return &wake_; }
  std::uint64_t late() const { return late_; }
  std::uint64_t skipped() const { return skipped_; }
  const Cost& cost() const { return cost_; }
  /// Once the workers have stopped: passes on what the last jobs reported.
  void finish() {
    collected_ = submitted_;
    reap(done_);
  }
  /// The jobs from now on have these values.
  void retune(const NodeRetuning& retuning) { retuning_.reset(&retuning); }

  // For snapshots, between instants.
  bool is_recomputed() const { return runner_.node.type->is_recomputed(); }
  /// Before the first job.
  void keep_copies();
  /// False while a job from before the last tuning is under way.
  bool can_save();
  void transfer(StateStream& stream);

  // For the feeder and the workers.
  /// True if there are jobs and no worker has them; the caller must then have drain called.
  bool claim();
  void drain();

 private:
  Job& job(std::uint32_t number) { return jobs_[number % jobs_.size()]; }
  void point_node_at(const Job& job) const;
  void run(Job& job);
  void publish(const Job& job);
  std::uint32_t done_of(std::uint32_t due);
  bool reap(std::uint32_t done);
  void transfer_node(StateStream& stream);
  void leave_copy(std::uint32_t done);

  Runner& runner_;
  RunContext& context_;
  Workers& workers_;
  Time latency_;
  std::vector<Slot> published_;  // the node's outputs, as other nodes see them
  std::vector<Slot> written_;    // as the node does
  std::vector<Job> jobs_;

  // Jobs are numbered from 0. All of these wrap together, at a multiple of the ring's size.
  std::uint32_t after(std::uint32_t number) const { return number + 1 == wrap_ ? 0 : number + 1; }
  std::uint32_t distance(std::uint32_t from, std::uint32_t to) const {
    return to >= from ? to - from : to + wrap_ - from;
  }
  std::uint32_t wrap_;
  std::atomic<std::uint32_t> submitted_ = 0;
  std::atomic<std::uint32_t> done_ = 0;
  std::uint32_t collected_ = 0;
  std::uint32_t reaped_ = 0;

  std::atomic<bool> claimed_ = false;
  bool dead_ = false;            // the worker's: a job has faulted
  Held<NodeRetuning> assigned_;  // the worker's too
  Held<NodeRetuning> retuning_;
  std::optional<LatestCopy> copy_;  // the number of jobs done, and the node after them
  bool arm_pending_ = false;
  Time wake_ = end_of_time;
  std::uint64_t late_ = 0;
  std::uint64_t skipped_ = 0;
  Cost cost_;
};

}  // namespace kinegraph
