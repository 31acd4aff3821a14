// Random graphs against a model of the timing rules that keeps every sample ever published and
// searches them by brute force.
#include <algorithm>
#include <kinegraph/random.hpp>
#include <map>
#include <numeric>

#include "tests/support/small_graph.hpp"
#include "tests/support/trials.hpp"

namespace {

constexpr std::int64_t grain = 250'000;  // Every time in these graphs is a multiple of it.
constexpr std::int64_t length = 40 * ms;

struct ModelWire {
  std::size_t from = 0;
  std::int64_t delay = 0;  // 1 for "delay": true
  bool triggers = false;
};

struct ModelNode {
  std::string name;
  std::int64_t period = 0;  // 0 if triggered
  std::int64_t latency = 0;
  std::vector<ModelWire> wires;  // none: a test.time; else a test.probe's "in" and "other"
  std::map<std::int64_t, double> out;
  std::map<std::int64_t, double> fresh;
  std::int64_t last_step = -1;
};

std::vector<ModelNode> random_nodes(kg::Random& random) {
  std::vector<ModelNode> nodes(3 + random.below(8));
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    ModelNode& node = nodes[i];
    node.name = fmt::format("n{}_{}", random.below(100), i);
    node.period = grain * (1 + random.below(12));
    node.latency = random.below(6) == 0 ? grain * (1 + random.below(20)) : 0;
    for (std::uint32_t count = i < 2 ? 0 : 1 + random.below(2); count > 0; --count) {
      const std::array<std::int64_t, 4> delays{0, 0, 1, grain * (1 + random.below(20))};
      const std::int64_t delay = delays.at(random.below(4));
      const bool triggers = delay != 1 && random.below(3) == 0;
      node.wires.push_back({random.below(delay == 0 ? i : nodes.size()), delay, triggers});
      node.period = triggers ? 0 : node.period;
    }
  }
  return nodes;
}

std::string node_json(const std::vector<ModelNode>& nodes, const ModelNode& node) {
  std::string inputs;
  std::string triggers;
  for (std::size_t i = 0; i < node.wires.size(); ++i) {
    const ModelWire& wire = node.wires[i];
    const char* const port = i == 0 ? "in" : "other";
    inputs += fmt::format(R"({}"{}": {{"from": "{}.out", "delay": {}}})", i == 0 ? "" : ",", port,
                          nodes[wire.from].name,
                          wire.delay == 1 ? "true" : fmt::format("\"{} ns\"", wire.delay));
    triggers += wire.triggers ? fmt::format("{}\"{}\"", triggers.empty() ? "" : ",", port) : "";
  }
  return fmt::format(R"("{}": {{"type": "test.{}", "latency": "{} ns", "inputs": {{{}}}, {}}})",
                     node.name, node.wires.empty() ? "time" : "probe", node.latency, inputs,
                     node.period > 0 ? fmt::format(R"("period": "{} ns")", node.period)
                                     : fmt::format(R"("trigger": [{}])", triggers));
}

std::string graph_json(const std::vector<ModelNode>& nodes, kg::Random& shuffle) {
  std::vector<std::size_t> order(nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::string members;
  std::string outputs;
  for (std::size_t i = 0; i < order.size(); ++i) {
    std::swap(order[i], order[i + shuffle.below(order.size() - i)]);
    const ModelNode& node = nodes[order[i]];
    members += (i == 0 ? "" : ",\n") + node_json(nodes, node);
    outputs += fmt::format(R"({0}"{1}": "{1}.out")", i == 0 ? "" : ",", node.name);
    outputs += node.wires.empty() ? "" : fmt::format(R"(,"{0}_fresh": "{0}.fresh")", node.name);
  }
  return graph_of(members, outputs);
}

void model_step(std::vector<ModelNode>& nodes, ModelNode& node, std::int64_t now) {
  bool due = node.period > 0 && now % node.period == 0;
  double value = node.wires.empty() ? static_cast<double>(now) : 0;
  bool fresh = false;
  for (const ModelWire& wire : node.wires) {
    const auto& samples = nodes[wire.from].out;
    const auto after = samples.upper_bound(now - wire.delay);
    const bool is_in = &wire == &node.wires.front();
    if (after == samples.begin() && is_in && wire.delay == 0) {
      return;
    }
    if (after != samples.begin()) {
      const auto [published, sample] = *std::prev(after);
      value += sample;
      due = due || (wire.triggers && published + wire.delay == now);
      fresh = fresh || (is_in && published + wire.delay > node.last_step);
    }
  }
  if (due) {
    node.last_step = now;
    if (now + node.latency < length) {
      node.out[now + node.latency] = value;
      node.fresh[now + node.latency] = fresh ? 1 : 0;
    }
  }
}

bool same_samples(const Trace& trace, const std::map<std::int64_t, double>& samples) {
  std::size_t i = 0;
  const auto is_next = [&](const auto& sample) {
    const std::size_t at = i++;
    return trace.published[at] == sample.first && trace.values[at] == sample.second;
  };
  return trace.values.size() == samples.size() &&
         std::all_of(samples.begin(), samples.end(), is_next);
}

}  // namespace

TEST_CASE("random graphs follow the timing rules, whatever the file's order and the threads") {
  kg::Random random(2024);
  for (int trial = 0; trial < kgtest::trials(400); ++trial) {
    std::vector<ModelNode> nodes = random_nodes(random);
    for (std::int64_t now = 0; now < length; now += grain) {
      for (ModelNode& node : nodes) {
        model_step(nodes, node, now);
      }
    }
    const std::string json = graph_json(nodes, random);
    const Outcome outcome = run_graph(json, {.seconds = length / 1e9});
    INFO(json, "\n", outcome.messages);
    REQUIRE(outcome.counts.empty());
    for (const ModelNode& node : nodes) {
      INFO(node.name);
      REQUIRE(same_samples(outcome.trace(node.name), node.out));
      REQUIRE(
          (node.wires.empty() || same_samples(outcome.trace(node.name + "_fresh"), node.fresh)));
    }
    REQUIRE(run_graph(graph_json(nodes, random), {.seconds = length / 1e9, .threads = 2}).hash ==
            outcome.hash);
  }
}

TEST_CASE("heavy branches run in parallel, with the same samples and the same fault") {
  std::string nodes = R"("n": {"type": "source.noise", "params": {"std": 1}},
                         "join": {"type": "math.add", "inputs": {"a": "a2.out", "b": "b2.out"}})";
  for (const char* branch : {"a", "b"}) {
    nodes += fmt::format(R"(,
      "{0}1": {{"type": "test.trouble", "params": {{"deed": "sleep", "to": 1, "nap": "100 us"}},
               "inputs": {{"in": {{"from": "n.out", "limits": [-1, 1]}}}}}},
      "{0}2": {{"type": "test.trouble", "params": {{"deed": "throw", "at": "$at"}}, "inputs": {{"in": "{0}1.out"}}}})",
                         branch);
  }
  const std::string graph = graph_of(nodes, R"("x": "join.out")", R"("params": {"at": 1})");
  const Outcome serial = run_graph(graph, {.seconds = 0.1});
  const Outcome parallel = run_graph(graph, {.seconds = 0.1, .threads = 2});
  CHECK(parallel.parallel_levels > 0);
  CHECK(parallel.hash == serial.hash);
  CHECK(parallel.counts == serial.counts);
  for (const char* at : {"at=4 ms", "at=6 ms", "at=50 ms"}) {
    check_says(run_graph(graph, {.seconds = 0.1, .sets = {at}, .threads = 2}), 3,
               R"(fault: node "a2")");
  }
}
