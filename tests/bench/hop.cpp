// The cost of passing a number through one node, in a chain of gains.
#include <fmt/format.h>
#include <tbb/flow_graph.h>
#include <tbb/task_arena.h>

#include <deque>
#include <stdexcept>

#include "tests/bench/benchmarks.hpp"
#include "tests/bench/graph_files.hpp"
#include "tests/bench/measure.hpp"
#include "tests/bench/process.hpp"
#include "tests/support/files.hpp"

namespace bench {
namespace {

constexpr int chain_length = 1000;

struct Chain {
  double hop_ns;
  double result;
};

template <class Pass>
double time_hop(int passes, Pass pass) {
  const double seconds = seconds_for([&] {
    for (int i = 0; i < passes; ++i) {
      pass();
    }
  });
  return 1e9 * seconds / passes / chain_length;
}

struct Call {
  void (*function)(const Call&);
  const double* in;
  double* out;
  double gain;
};

void multiply(const Call& call) { *call.out = *call.in * call.gain; }

Chain bare_loop(int passes) {
  // Volatile, so that the compiler cannot know which function is called.
  void (*volatile function)(const Call&) = multiply;
  std::vector<double> values(chain_length + 1, chain_input);
  std::vector<Call> calls(chain_length);
  for (int i = 0; i < chain_length; ++i) {
    calls[i] = {function, &values[i], &values[i + 1], chain_gain(i)};
  }
  const double hop_ns = time_hop(passes, [&] {
    for (const Call& call : calls) {
      call.function(call);
    }
  });
  return {hop_ns, values.back()};
}

Chain flow_graph(int passes, int threads) {
  return tbb::task_arena(threads).execute([&] {
    tbb::flow::graph graph;
    std::deque<tbb::flow::function_node<double, double>> nodes;
    double result = 0;
    for (int i = 0; i + 1 < chain_length; ++i) {
      nodes.emplace_back(graph, tbb::flow::serial,
                         [gain = chain_gain(i)](double in) { return in * gain; });
    }
    nodes.emplace_back(graph, tbb::flow::serial,
                       [&](double in) { return result = in * chain_gain(chain_length - 1); });
    for (int i = 1; i < chain_length; ++i) {
      tbb::flow::make_edge(nodes[i - 1], nodes[i]);
    }
    const double hop_ns = time_hop(passes, [&] {
      nodes.front().try_put(chain_input);
      graph.wait_for_all();
    });
    return Chain{hop_ns, result};
  });
}

Chain plugin_chain(const std::string& path, int passes) {
  const Run run = run_graph(path, {"--for", fmt::format("{}ms", passes)});
  return {1e9 * run.number("/timing/wall") / run.number("/instants") / chain_length,
          run.number("/checks/0/value")};
}

/// The processor time of the tick's thread, in a long run less a short one. That leaves out
/// loading, and the waits for the writer's thread, which a paced run does not make.
double tick_hop_ns(const std::string& path, const std::vector<std::string>& options) {
  const auto seconds_of = [&](int passes) {
    std::vector<std::string> words{"run", path, "--for", fmt::format("{}ms", passes)};
    words.insert(words.end(), options.begin(), options.end());
    return run_kinegraph(words).main_thread_seconds;
  };
  constexpr int brief = 1'000;
  constexpr int longer = 11'000;
  const double seconds = seconds_of(longer) - seconds_of(brief);
  if (!(seconds > 0)) {
    throw std::runtime_error("/proc/PID/schedstat does not give a thread's processor time");
  }
  return 1e9 * seconds / (longer - brief) / chain_length;
}

std::vector<Row> recorded_hop(const kgtest::TempDir& folder) {
  const std::string path = folder.path("noisy.json");
  write_noisy_chain(path, chain_length);
  const std::string recording = folder.path("run.mcap");
  std::vector<double> recorded;
  std::vector<double> unrecorded;
  std::vector<double> bare;
  for (int round = 0; round < 9; ++round) {
    recorded.push_back(tick_hop_ns(path, {"--record", recording, "--overwrite"}));
    unrecorded.push_back(tick_hop_ns(path, {}));
    bare.push_back(bare_loop(20'000).hop_ns);
  }
  const auto against = [hop_ns = median(recorded)](const char* peer, double peer_ns, double most) {
    return Row{"hop with every signal recorded",
               fmt::format("{:.2f} ns", hop_ns),
               fmt::format("{}: {:.2f} ns", peer, peer_ns),
               fmt::format("{:.2f}", hop_ns / peer_ns),
               fmt::format("at most {}", most),
               hop_ns <= most * peer_ns};
  };
  return {against("bare loop", median(bare), 2.4), against("unrecorded", median(unrecorded), 2)};
}

}  // namespace

std::vector<Row> hop() {
  const kgtest::TempDir folder;
  const std::string path = folder.path("chain.json");
  write_chain(path, chain_length);

  std::vector<double> ours;
  std::vector<double> bare;
  std::vector<double> flow_alone;
  std::vector<double> flow_shared;
  for (int round = 0; round < 11; ++round) {
    const Chain plugins = plugin_chain(path, 50'000);
    const auto agreed = [&](const char* peer, const Chain& chain) {
      if (chain.result != plugins.result) {
        throw std::runtime_error(
            fmt::format("kinegraph gives {}, and {} {}", plugins.result, peer, chain.result));
      }
      return chain.hop_ns;
    };
    ours.push_back(plugins.hop_ns);
    bare.push_back(agreed("the bare loop", bare_loop(50'000)));
    flow_alone.push_back(agreed("TBB", flow_graph(2'000, 1)));
    flow_shared.push_back(agreed("TBB", flow_graph(2'000, tbb::task_arena::automatic)));
  }

  const double hop_ns = median(ours);
  const double bare_ns = median(bare);
  const double flow_ns = std::min(median(flow_alone), median(flow_shared));
  const std::string figure = "hop in a chain of 1,000 gains";
  std::vector<Row> rows{
      {figure, fmt::format("{:.2f} ns", hop_ns), fmt::format("bare loop: {:.2f} ns", bare_ns),
       fmt::format("{:.2f}", hop_ns / bare_ns), "at most 1.2", hop_ns <= 1.2 * bare_ns},
      {figure, fmt::format("{:.2f} ns", hop_ns), fmt::format("TBB flow graph: {:.1f} ns", flow_ns),
       fmt::format("{:.1f} times faster", flow_ns / hop_ns), "at least 12",
       flow_ns >= 12 * hop_ns}};
  const std::vector<Row> recorded = recorded_hop(folder);
  rows.insert(rows.end(), recorded.begin(), recorded.end());
  return rows;
}

const Registered hop_benchmark{"hop", hop};

}  // namespace bench
