// The thread sanitizer does not see this file, so it holds nothing but the calls of TBB.
#include "tools/cli/batch/in_order.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <vector>

#include "runtime/execute/hand_over.hpp"

namespace kinegraph::cli {

void work_in_order(std::uint64_t count, int threads, const std::function<bool()>& stopped,
                   const std::function<InTurn(std::uint64_t)>& work) {
  const auto lanes = static_cast<std::size_t>(std::clamp<std::uint64_t>(
      count, 1, threads > 0 ? threads : tbb::info::default_concurrency()));
  // There may be more lanes than cores.
  const tbb::global_control enough(tbb::global_control::max_allowed_parallelism, lanes);
  // A node gets the stack that it has under `kinegraph run`.
  const tbb::global_control stack(tbb::global_control::thread_stack_size, std::size_t{8} << 20U);
  // So many results may wait behind a long run before the other threads go idle.
  const std::size_t waiting = 256 * lanes;

  struct Result {
    InTurn rest;
    HandOver done;
  };
  std::vector<Result> results(waiting);
  HandOver begun;
  HandOver dealt;
  HandOver reported;

  std::uint64_t next = 0;
  const auto deal = [&](tbb::flow_control& flow) {
    dealt.take();
    const bool ends = next == count || stopped();
    dealt.give();
    if (ends) {
      flow.stop();
      return next;
    }
    return next++;
  };
  // Isolated, or a node that waits for TBB work of its own could pick up a whole run meanwhile.
  const auto do_work = [&](std::uint64_t index) {
    Result& result = results[index % waiting];
    begun.take();
    result.done.take();
    result.rest = tbb::this_task_arena::isolate([&] { return work(index); });
    result.done.give();
    return &result;
  };
  const auto take_turn = [&](Result* result) {
    reported.take();
    result->done.take();
    if (result->rest) {
      tbb::this_task_arena::isolate(result->rest);
    }
    result->rest = nullptr;
    result->done.give();
    reported.give();
  };
  begun.give();
  dealt.give();
  tbb::task_arena(static_cast<int>(lanes)).execute([&] {
    tbb::parallel_pipeline(
        waiting, tbb::make_filter<void, std::uint64_t>(tbb::filter_mode::serial_in_order, deal) &
                     tbb::make_filter<std::uint64_t, Result*>(tbb::filter_mode::parallel, do_work) &
                     tbb::make_filter<Result*, void>(tbb::filter_mode::serial_in_order, take_turn));
  });
  dealt.take();
  reported.take();
}

}  // namespace kinegraph::cli
