// Finds out, by trying both, whether some work is faster in turn or in parallel.
#pragma once

#include <algorithm>
#include <array>

namespace kinegraph {

/// Each way is tried for a whole bout of instants, since one instant finds the workers asleep and
/// the caches cold. The loser gets another bout now and then, more rarely the more it has lost.
class Contest {
 public:
  bool is_parallel() const { return parallel_; }

  /// After each instant. Both are in ns; `expected` is the work's cost in turn.
  void add(double taken, double expected) {
    constexpr int shortest_bout = 2;
    constexpr double least_time = 1e6;
    bout_.taken += taken;
    bout_.expected += expected;
    if (++bout_.instants >= shortest_bout && bout_.taken >= least_time) {
      end_bout(bout_.taken / bout_.expected);
      bout_ = {};
    }
  }

 private:
  struct Bout {
    int instants = 0;
    double taken = 0;
    double expected = 0;
  };

  void end_bout(double slowness) {
    constexpr int longest_rest = 128;
    double& own = slowness_.at(parallel_ ? 1 : 0);
    const double other = slowness_.at(parallel_ ? 0 : 1);
    if (challenges_) {
      own = slowness;
      const bool wins = own < other;
      rest_ = wins ? 1 : std::min(8 * rest_, longest_rest);
      parallel_ = wins == parallel_;
      challenges_ = false;
      bouts_ = 0;
      return;
    }
    own += (slowness - own) / std::min(++bouts_, 8);
    // Once the workers lose their processors, going on in parallel can cost far more than it saved.
    if (bouts_ >= rest_ || (parallel_ && own > other)) {
      parallel_ = !parallel_;
      challenges_ = true;
    }
  }

  bool parallel_ = true;
  bool challenges_ = false;  // the present way is the one that lost last time
  int bouts_ = 0;            // since the last challenge
  int rest_ = 1;             // bouts between challenges
  Bout bout_;
  std::array<double, 2> slowness_{};  // time taken over time expected: in turn, and in parallel
};

}  // namespace kinegraph
