#include "runtime/execute/branches.hpp"

#include <algorithm>

#include "runtime/execute/runner.hpp"

namespace kinegraph {
namespace {

/// ns. Handing work to another thread costs about this much, so a smaller saving is not tried.
constexpr double least_saving = 2000;

/// More than the threads, so that those still share the work when some lanes are not due.
std::size_t lanes_for(int threads) {
  const auto least = static_cast<std::size_t>(threads);
  return std::max(least, std::min<std::size_t>(4 * least, 32));
}

/// For each strand from `first` to `end`, the others among those that it reads, counted from
/// `first`.
Lanes::Needs needs_of(const Program& program, const Order& order, std::uint32_t first,
                      std::uint32_t end, std::span<const Segment> segments) {
  const auto strand_of = [&](NodeId node) {
    const auto& ends = order.strand_ends;
    return static_cast<std::uint32_t>(
        std::upper_bound(ends.begin(), ends.end(), order.position[node]) - ends.begin());
  };
  Lanes::Needs needs(end - first);
  for (std::uint32_t call = segments.front().begin; call < segments.back().end; ++call) {
    const Runner* const runner = program.runner(call);
    if (runner == nullptr) {
      continue;
    }
    const std::uint32_t reader = strand_of(runner->id);
    for (const Input& input : runner->node.inputs) {
      if (input.wire() != nullptr && input.wire()->lag() == 0) {
        if (const std::uint32_t source = strand_of(input.source.node);
            source >= first && source < reader) {
          needs[reader - first].push_back(source - first);
        }
      }
    }
  }
  return needs;
}

}  // namespace

Branches::Branches(Program& program, const Order& order,
                   const std::vector<std::uint32_t>& first_calls, Workers& workers, int threads)
    : program_(program), threads_(threads), workers_(workers), costs_(order.strand_ends.size()) {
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
  for (const Segment& segment : program.segments()) {
    clocks_.push_back(segment.clock);
  }
  std::sort(clocks_.begin(), clocks_.end(), std::less());
  clocks_.erase(std::unique(clocks_.begin(), clocks_.end()), clocks_.end());
  cut_stages(order);
}

std::span<const Segment> Branches::segments_of(std::size_t first_strand,
                                               std::size_t end_strand) const {
  return {segments_.data() + strand_starts_[first_strand],
          segments_.data() + strand_starts_[end_strand]};
}

bool Branches::has_actuator(std::uint32_t strand) const {
  const std::span<const Segment> segments = segments_of(strand, strand + 1);
  for (std::uint32_t call = segments.front().begin; call < segments.back().end; ++call) {
    const Runner* const runner = program_.runner(call);
    if (runner != nullptr && runner->node.type->is_actuator()) {
      return true;
    }
  }
  return false;
}

void Branches::cut_stages(const Order& order) {
  const auto strands = static_cast<std::uint32_t>(costs_.size());
  for (std::uint32_t first = 0, end = 0; first < strands; first = end) {
    const bool in_turn = has_actuator(first);
    while (end < strands && has_actuator(end) == in_turn) {
      ++end;
    }
    Stage& stage = stages_.emplace_back(Stage{first, end});
    if (!in_turn && end - first > 1) {
      stage.lanes.emplace(needs_of(program_, order, first, end, segments_of(first, end)),
                          lanes_for(threads_));
      stage.loads.resize(stage.lanes->size() * clocks_.size());
    }
  }
}

double Branches::cost_of(const Segment& segment) const {
  double cost = 0;
  for (std::uint32_t call = segment.begin; call < segment.end; ++call) {
    if (const Runner* runner = program_.runner(call)) {
      // A triggered node is looked at in every instant, but steps in only some.
      const double share = segment.clock != nullptr ? 1
                                                    : static_cast<double>(runner->steps()) /
                                                          static_cast<double>(instants_);
      cost += runner->cost.typical() * share;
    }
  }
  return cost;
}

void Branches::review() {
  any_promising_ = false;
  for (Stage& stage : stages_) {
    review(stage);
    any_promising_ = any_promising_ || stage.promising;
  }
  constexpr std::uint64_t longest_gap = 4096;
  next_review_ += std::min(next_review_, longest_gap);
}

void Branches::review(Stage& stage) {
  if (!stage.lanes) {
    return;
  }
  double total = 0;
  for (std::uint32_t strand = stage.first_strand; strand < stage.end_strand; ++strand) {
    costs_[strand] = 0;
    for (const Segment& segment : segments_of(strand, strand + 1)) {
      costs_[strand] += cost_of(segment);
    }
    total += costs_[strand];
  }
  const auto costs =
      std::span(costs_).subspan(stage.first_strand, stage.end_strand - stage.first_strand);
  stage.promising =
      total - total / threads_ > least_saving && total - stage.lanes->plan(costs) > least_saving;
  if (!stage.promising) {
    return;
  }
  std::fill(stage.loads.begin(), stage.loads.end(), 0);
  for (std::uint32_t strand = stage.first_strand; strand < stage.end_strand; ++strand) {
    const std::size_t row = stage.lanes->lane_of(strand - stage.first_strand) * clocks_.size();
    for (const Segment& segment : segments_of(strand, strand + 1)) {
      const auto clock =
          std::lower_bound(clocks_.begin(), clocks_.end(), segment.clock, std::less());
      stage.loads[row + (clock - clocks_.begin())] += cost_of(segment);
    }
  }
}

/// Of what is due at this instant.
Branches::Work Branches::expected(const Stage& stage) const {
  double total = 0;
  double longest = 0;
  for (auto load = stage.loads.begin(); load != stage.loads.end();) {
    double sum = 0;
    for (const Clock* clock : clocks_) {
      sum += clock == nullptr || clock->due ? *load : 0;
      ++load;
    }
    total += sum;
    longest = std::max(longest, sum);
  }
  return {total, total - std::max(longest, total / threads_)};
}

bool Branches::run() {
  if (instants_++ == next_review_) {
    review();
  }
  if (!any_promising_) {
    return program_.run();
  }
  return std::all_of(stages_.begin(), stages_.end(), [&](Stage& stage) { return run(stage); });
}

bool Branches::run(Stage& stage) {
  // The program's own segments are longer, and so a little faster.
  const std::span<const Segment> all =
      stages_.size() == 1 ? program_.segments() : segments_of(stage.first_strand, stage.end_strand);
  const Work work = stage.promising ? expected(stage) : Work{};
  if (work.saving <= least_saving) {
    return program_.run(all);
  }
  const Time start = monotonic_now();
  const bool good = stage.contest.is_parallel() ? run_in_parallel(stage) : program_.run(all);
  stage.contest.add(static_cast<double>(monotonic_now() - start), work.total);
  return good;
}

// NOLINTBEGIN(bugprone-unchecked-optional-access): a promising stage has lanes.
bool Branches::run_in_parallel(Stage& stage) {
  ++parallel_levels_;
  if (running_ != &stage) {
    running_ = &stage;
  }
  stage.lanes->rewind();
  workers_.for_each(
      std::min<std::size_t>(threads_, stage.lanes->size()),
      [](void* context, std::size_t /*index*/) {
        auto& self = *static_cast<Branches*>(context);
        self.running_->lanes->work([&self, first = self.running_->first_strand](
                                       std::uint32_t task) { self.run_strand(first + task); });
      },
      this);
  return first_faulted_ == no_fault;
}
// NOLINTEND(bugprone-unchecked-optional-access)

/// Strands before a fault still run, so that the first fault is the one that one thread would find.
void Branches::run_strand(std::uint32_t strand) {
  std::uint32_t first = first_faulted_.load(std::memory_order_relaxed);
  if (strand < first && !program_.run(segments_of(strand, strand + 1))) {
    while (strand < first && !first_faulted_.compare_exchange_weak(first, strand)) {
    }
  }
}

}  // namespace kinegraph
