// What --threads 2 gains on heavy branches of stock nodes, and what it costs a light graph.
#include <fmt/format.h>

#include <stdexcept>

#include "tests/bench/benchmarks.hpp"
#include "tests/bench/graph_files.hpp"
#include "tests/bench/measure.hpp"
#include "tests/bench/process.hpp"
#include "tests/support/files.hpp"

namespace bench {
namespace {

/// Each function adds nodes, and returns the output of the last.
class Sketch {
 public:
  std::string source() { return add("source.noise", {{"std", 1}}, nlohmann::json::object()); }

  std::string gain(const std::string& in, double factor = 1) {
    return add("math.gain", {{"gain", factor}}, {{"in", in}});
  }

  std::string sum(const std::string& a, const std::string& b) {
    return add("math.add", nlohmann::json::object(), {{"a", a}, {"b", b}});
  }

  /// Forks, and joins again.
  std::string diamond(const std::string& in) {
    const std::string left = gain(in, 0.5);
    return sum(left, gain(in, 0.25));
  }

  std::string chain(std::string in, int length) {
    for (int i = 0; i < length; ++i) {
      in = gain(in, chain_gain(i));
    }
    return in;
  }

  /// Spreads a number over an array, adds noise to each element, and takes the norm.
  std::string heavy(const std::string& in, int elements, int rate = 1000) {
    rate_ = rate;
    const std::string spread =
        add("math.gain", {{"gain", std::vector<double>(elements, 0.01)}}, {{"in", in}});
    const std::string noisy = add("sensor.noise", {{"std", 0.01}}, {{"in", spread}});
    std::string norm = add("math.norm", nlohmann::json::object(), {{"in", noisy}});
    rate_ = 1000;
    return norm;
  }

  std::string json(const std::string& output) const {
    return nlohmann::json{{"kinegraph", 1}, {"nodes", nodes_}, {"outputs", {{"end", output}}}}
        .dump();
  }

 private:
  std::string add(const char* type, const nlohmann::json& params, const nlohmann::json& inputs) {
    const std::string name = fmt::format("n{}", nodes_.size());
    nodes_[name] = {{"type", type}, {"rate", rate_}, {"params", params}, {"inputs", inputs}};
    return name + ".out";
  }

  nlohmann::json nodes_ = nlohmann::json::object();
  int rate_ = 1000;
};

/// Two branches from one source, which join at the end.
template <class First, class Second>
std::string fork_and_join(First first, Second second) {
  Sketch sketch;
  const std::string source = sketch.source();
  const std::string a = first(sketch, source);
  const std::string b = second(sketch, source);
  return sketch.json(sketch.sum(a, b));
}

std::string like_branches(int elements) {
  const auto branch = [&](Sketch& sketch, const auto& in) { return sketch.heavy(in, elements); };
  return fork_and_join(branch, branch);
}

std::string chains(int length) {
  const auto branch = [&](Sketch& sketch, const auto& in) { return sketch.chain(in, length); };
  return fork_and_join(branch, branch);
}

/// One does its work at once; the other in four parts, with forks and joins between them.
std::string unlike_branches(int elements) {
  return fork_and_join([&](Sketch& sketch, const auto& in) { return sketch.heavy(in, elements); },
                       [&](Sketch& sketch, std::string in) {
                         for (int part = 0; part < 4; ++part) {
                           in = sketch.heavy(sketch.diamond(in), elements / 4);
                         }
                         return in;
                       });
}

std::string joining_twice(int elements) {
  Sketch sketch;
  std::string joined = sketch.source();
  for (int part = 0; part < 2; ++part) {
    const std::string a = sketch.heavy(joined, elements / 2);
    joined = sketch.sum(a, sketch.heavy(joined, elements / 2));
  }
  return sketch.json(joined);
}

std::string two_rates(int elements) {
  const auto branch = [&](Sketch& sketch, const auto& in) {
    return sketch.heavy(sketch.heavy(in, elements / 2), elements, 250);
  };
  return fork_and_join(branch, branch);
}

struct Timing {
  double one = 0;  // s an instant
  double two = 0;
};

Timing time_threads(const std::string& path, int milliseconds, int rounds) {
  const auto run_with = [&](const char* threads) {
    return run_graph(path, {"--for", fmt::format("{}ms", milliseconds), "--threads", threads});
  };
  const auto instant_of = [](const Run& run) {
    return run.number("/timing/wall") / run.number("/instants");
  };
  std::vector<double> one;
  std::vector<double> two;
  for (int round = 0; round < rounds; ++round) {
    const Run alone = run_with("1");
    const Run shared = run_with("2");
    if (alone.report.at("hash") != shared.report.at("hash")) {
      throw std::runtime_error("two threads give other results than one on " + path);
    }
    one.push_back(instant_of(alone));
    two.push_back(instant_of(shared));
  }
  return {median(one), median(two)};
}

Row row_of(const char* figure, Timing timing) {
  return {fmt::format("2 threads, {}", figure),
          fmt::format("{:.2f} us", 1e6 * timing.two),
          fmt::format("one thread: {:.2f} us", 1e6 * timing.one),
          "",
          "",
          false};
}

Row heavy_row(const char* figure, const std::string& graph, int milliseconds) {
  const kgtest::TempDir folder;
  const Timing timing = time_threads(folder.write("graph.json", graph), milliseconds, 7);
  Row row = row_of(figure, timing);
  row.ratio = fmt::format("{:.2f} times faster", timing.one / timing.two);
  row.target = "at least 1.6";
  row.met = timing.one >= 1.6 * timing.two;
  return row;
}

Row light_row(const char* figure, const std::string& path, int milliseconds) {
  const Timing timing = time_threads(path, milliseconds, 21);
  Row row = row_of(figure, timing);
  row.ratio = fmt::format("{:.2f}", timing.two / timing.one);
  row.target = "at most 1.03";  // Two runs of one command differ by that much.
  row.met = timing.two <= 1.03 * timing.one;
  return row;
}

}  // namespace

std::vector<Row> threads() {
  const kgtest::TempDir folder;
  return {heavy_row("two branches of 500 elements", like_branches(500), 6'000),
          heavy_row("two branches of 3,000", like_branches(3'000), 1'200),
          heavy_row("two branches of 30,000", like_branches(30'000), 150),
          heavy_row("two chains of 5,000 gains", chains(5'000), 4'000),
          heavy_row("branches of unlike shape", unlike_branches(3'000), 1'200),
          heavy_row("branches that join twice", joining_twice(3'000), 1'200),
          heavy_row("branches with two rates", two_rates(3'000), 1'600),
          light_row("two chains of 50 gains", folder.write("light.json", chains(50)), 100'000),
          light_row("crane", kgtest::source_path("graphs/crane/sim.json"), 60'000)};
}

const Registered threads_benchmark{"threads", threads};

}  // namespace bench
