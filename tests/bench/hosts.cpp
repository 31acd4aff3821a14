// The round trip between two hosts on loopback, against Cyclone DDS alone.
#include <fmt/core.h>

#include <future>

#include "tests/bench/benchmarks.hpp"
#include "tests/bench/measure.hpp"
#include "tests/bench/process.hpp"
#include "tests/support/files.hpp"

namespace bench {
namespace {

constexpr const char* bench_domain = "77";

constexpr const char* two_hosts = R"({"kinegraph": 1, "rate": 1000, "duration": "3 s", "nodes": {
  "ping": {"host": "a", "type": "math.gain", "params": {"gain": 1},
           "inputs": {"in": {"from": "pong.out", "delay": "20 ms", "initial": 1}}},
  "pong": {"host": "b", "type": "math.gain", "params": {"gain": 1},
           "inputs": {"in": {"from": "ping.out", "delay": "20 ms", "initial": 1}}}}})";

/// The mean of what two ends measure at once.
template <class End>
double from_both_ends(End end) {
  std::future<double> other = std::async(std::launch::async, end, "b");
  return (end("a") + other.get()) / 2;
}

double bare_round_trip(const char* reader) {
  return from_both_ends([reader](const char* /*name*/) {
    return std::stod(
        run_program({kgtest::build_path("tests/bin/bare_dds"), bench_domain, reader}).output);
  });
}

std::vector<Row> hosts() {
  const kgtest::TempDir folder;
  const std::string graph = folder.write("two.json", two_hosts);
  std::vector<double> ours;
  std::vector<double> waitset;
  std::vector<double> listener;
  for (int round = 0; round < 5; ++round) {
    ours.push_back(from_both_ends([&](const char* name) {
      return run_graph(graph, {"--host", name, "--domain", bench_domain, "--wait", "10s"})
          .number("/host/peers/0/round_trip/p50");
    }));
    waitset.push_back(bare_round_trip("waitset"));
    listener.push_back(bare_round_trip("listener"));
  }
  const auto row = [&](const char* reader, double peer) {
    const double ratio = median(ours) / peer;
    return Row{"round trip between two hosts",
               fmt::format("{:.0f} us", 1e6 * median(ours)),
               fmt::format("Cyclone DDS, {}: {:.0f} us", reader, 1e6 * peer),
               fmt::format("{:.2f}", ratio),
               "at most 1.3",
               ratio <= 1.3};
  };
  return {row("waitset", median(waitset)), row("listener", median(listener))};
}

const Registered hosts_benchmark{"hosts", hosts};

}  // namespace
}  // namespace bench
