#include "runtime/execute/branches.hpp"

#include <algorithm>

#include "runtime/execute/runner.hpp"

namespace kinegraph {
namespace {

/// ns. Handing work to another thread costs about this much, so a smaller saving is not tried.
constexpr double least_saving = 2000;

}  // namespace

Branches::Branches(Program& program, const Order& order,
                   const std::vector<std::uint32_t>& first_calls, Workers& workers, int threads)
    : program_(program), workers_(workers), threads_(threads) {
  auto whole = program.segments().begin();
  std::uint32_t at = 0;
  for (const std::uint32_t end_position : order.strand_ends) {
    strand_starts_.push_back(static_cast<std::uint32_t>(segments_.size()));
    for (const std::uint32_t end = first_calls[end_position]; at < end;) {
      segments_.push_back({whole->clock, at, std::min(end, whole->end)});
      at = segments_.back().end;
      whole += at == whole->end ? 1 : 0;
    }
  }
  strand_starts_.push_back(static_cast<std::uint32_t>(segments_.size()));
  costs_.resize(segments_.size());
  for (const std::uint32_t end : order.level_ends) {
    levels_.push_back({levels_.empty() ? 0 : levels_.back().end_strand, end});
    const std::span<const Segment> all = segments_of(levels_.back().first_strand, end);
    for (std::uint32_t call = all.front().begin; call < all.back().end; ++call) {
      const Runner* runner = program.runner(call);
      if (runner != nullptr && runner->node.type->is_actuator()) {
        levels_.back().has_actuator = true;
      }
    }
  }
}

std::span<const Segment> Branches::segments_of(std::size_t first_strand,
                                               std::size_t end_strand) const {
  return {segments_.data() + strand_starts_[first_strand],
          segments_.data() + strand_starts_[end_strand]};
}

Branches::Work Branches::expected(const Level& level, bool only_due) const {
  double total = 0;
  double longest = 0;
  for (std::uint32_t strand = level.first_strand; strand < level.end_strand; ++strand) {
    double sum = 0;
    for (std::uint32_t i = strand_starts_[strand]; i < strand_starts_[strand + 1]; ++i) {
      sum += !only_due || segments_[i].due() ? costs_[i] : 0;
    }
    total += sum;
    longest = std::max(longest, sum);
  }
  return {total, total - std::max(longest, total / threads_)};
}

void Branches::review() {
  for (std::size_t i = 0; i < segments_.size(); ++i) {
    costs_[i] = 0;
    for (std::uint32_t call = segments_[i].begin; call < segments_[i].end; ++call) {
      if (const Runner* runner = program_.runner(call)) {
        // A triggered node is looked at in every instant, but steps in only some.
        const double share = segments_[i].clock != nullptr ? 1
                                                           : static_cast<double>(runner->steps()) /
                                                                 static_cast<double>(instants_);
        costs_[i] += runner->cost.mean() * share;
      }
    }
  }
  any_promising_ = false;
  for (Level& level : levels_) {
    level.promising = !level.has_actuator && expected(level, false).saving > least_saving;
    any_promising_ = any_promising_ || level.promising;
  }
  constexpr std::uint64_t longest_gap = 4096;
  next_review_ += std::min(next_review_, longest_gap);
}

bool Branches::run() {
  if (instants_++ == next_review_) {
    review();
  }
  if (!any_promising_) {
    return program_.run();
  }
  return std::all_of(levels_.begin(), levels_.end(),
                     [&](Level& level) { return run_level(level); });
}

bool Branches::run_level(Level& level) {
  const std::span<const Segment> all = segments_of(level.first_strand, level.end_strand);
  const Work work = level.promising ? expected(level, true) : Work{};
  if (work.saving <= least_saving) {
    return program_.run(all);
  }
  // Both ways get a few turns at first, and the loser another now and then.
  constexpr std::uint64_t first_trials = 8;
  constexpr std::uint64_t retrial = 64;
  const std::uint64_t trial = level.trials++;
  const bool parallel = trial < first_trials
                            ? trial % 2 == 0
                            : (level.slowness[1] < level.slowness[0]) != (trial % retrial == 0);
  const Time start = monotonic_now();
  if (parallel) {
    ++parallel_levels_;
    running_ = &level;
    workers_.for_each(
        level.end_strand - level.first_strand,
        [](void* context, std::size_t index) {
          auto& self = *static_cast<Branches*>(context);
          const std::size_t strand = self.running_->first_strand + index;
          if (!self.program_.run(self.segments_of(strand, strand + 1))) {
            self.faulted_ = true;
          }
        },
        this);
  } else if (!program_.run(all)) {
    return false;
  }
  // One preempted turn must not outweigh many good ones, and a good retrial should tell at once.
  const double slowness = static_cast<double>(monotonic_now() - start) / work.total;
  double& mean = level.slowness.at(parallel ? 1 : 0);
  const double weight = slowness < mean ? 0.5 : 0.1;
  mean = trial < 2 ? slowness : mean + weight * (std::min(slowness, 2 * mean) - mean);
  return !faulted_;
}

}  // namespace kinegraph
