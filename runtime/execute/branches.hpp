// Runs the independent branches of an instant side by side, where that measures faster.
#pragma once

#include <atomic>
#include <optional>
#include <vector>

#include "runtime/check/model.hpp"
#include "runtime/execute/contest.hpp"
#include "runtime/execute/lanes.hpp"
#include "runtime/execute/program.hpp"
#include "runtime/execute/workers.hpp"

namespace kinegraph {

/// A strand runs only after all those that it reads, so the choice changes no result.
class Branches {
 public:
  /// `first_calls` has the index of the first call for each position of the order, and the end.
  Branches(Program& program, const Order& order, const std::vector<std::uint32_t>& first_calls,
           Workers& workers, int threads);

  /// The whole program for this instant. False after a fault.
  bool run();

  std::uint64_t parallel_levels() const { return parallel_levels_; }

 private:
  /// The strands between two actuators. An actuator must know of every trip before it and of none
  /// after it, so its strand is in a stage without lanes, which runs in turn.
  struct Stage {
    std::uint32_t first_strand = 0;
    std::uint32_t end_strand = 0;
    std::optional<Lanes> lanes{};
    std::vector<double> loads{};  // ns, for each lane and each of clocks_
    bool promising = false;
    Contest contest{};
  };

  struct Work {
    double total = 0;  // ns, in turn
    double saving = 0;
  };

  static constexpr std::uint32_t no_fault = UINT32_MAX;

  std::span<const Segment> segments_of(std::size_t first_strand, std::size_t end_strand) const;
  bool has_actuator(std::uint32_t strand) const;
  void cut_stages(const Order& order);
  double cost_of(const Segment& segment) const;
  void review();
  void review(Stage& stage);
  Work expected(const Stage& stage) const;
  bool run(Stage& stage);
  bool run_in_parallel(Stage& stage);
  void run_strand(std::uint32_t strand);

  // Workers read these. They lie a cache line away from the counters, which the tick keeps writing.
  Program& program_;
  std::vector<Segment> segments_;  // the program's, cut at the ends of strands
  std::vector<std::uint32_t> strand_starts_;
  Stage* running_ = nullptr;
  std::atomic<std::uint32_t> first_faulted_ = no_fault;  // a strand

  int threads_;
  Workers& workers_;
  std::vector<const Clock*> clocks_;  // those of the segments, sorted; nullptr is one
  std::vector<double> costs_;         // ns, of each strand
  std::vector<Stage> stages_;
  bool any_promising_ = false;
  std::uint64_t instants_ = 0;
  std::uint64_t next_review_ = 4;
  std::uint64_t parallel_levels_ = 0;
};

}  // namespace kinegraph
