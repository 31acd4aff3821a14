// Runs the independent branches of an instant side by side, where that measures faster.
#pragma once

#include <array>
#include <atomic>
#include <vector>

#include "runtime/check/model.hpp"
#include "runtime/execute/program.hpp"
#include "runtime/execute/workers.hpp"

namespace kinegraph {

/// No strand of a level reads what another writes, so the choice changes no result.
class Branches {
 public:
  /// `first_calls` has the index of the first call for each position of the order, and the end.
  Branches(Program& program, const Order& order, const std::vector<std::uint32_t>& first_calls,
           Workers& workers, int threads);

  /// The whole program for this instant. False after a fault.
  bool run();

  std::uint64_t parallel_levels() const { return parallel_levels_; }

 private:
  struct Level {
    std::uint32_t first_strand = 0;
    std::uint32_t end_strand = 0;
    bool has_actuator = false;  // which must know of every trip before it, so it runs in turn
    bool promising = false;
    std::uint64_t trials = 0;
    std::array<double, 2> slowness{};  // time taken over time expected: in turn, and in parallel
  };

  struct Work {
    double total = 0;  // ns, in turn
    double saving = 0;
  };

  std::span<const Segment> segments_of(std::size_t first_strand, std::size_t end_strand) const;
  Work expected(const Level& level, bool only_due) const;
  void review();
  bool run_level(Level& level);

  Program& program_;
  Workers& workers_;
  int threads_;
  std::vector<Segment> segments_;  // the program's, cut at the ends of strands
  std::vector<double> costs_;      // ns, of each
  std::vector<std::uint32_t> strand_starts_;
  std::vector<Level> levels_;
  bool any_promising_ = false;
  std::uint64_t instants_ = 0;
  std::uint64_t next_review_ = 4;
  std::uint64_t parallel_levels_ = 0;
  const Level* running_ = nullptr;
  std::atomic<bool> faulted_ = false;
};

}  // namespace kinegraph
