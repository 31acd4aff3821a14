// Hosts as threads of this process, joined by memory.
#include <doctest/doctest.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <future>
#include <list>
#include <random>

#include "runtime/check/load.hpp"
#include "runtime/record/choice.hpp"
#include "runtime/replay/replay.hpp"
#include "runtime/tune/tuner.hpp"
#include "tests/support/process.hpp"
#include "tests/support/trials.hpp"

namespace kinegraph {
namespace {

/// Loses nothing. Before each message it delivers a copy that is cut short.
class Ether {
 public:
  std::unique_ptr<hosts::Carrier> join(hosts::Receiver receiver) {
    const std::lock_guard lock(mutex_);
    return std::make_unique<End>(*this, receivers_.insert(receivers_.end(), std::move(receiver)));
  }

 private:
  using Place = std::list<hosts::Receiver>::iterator;

  class End : public hosts::Carrier {
   public:
    End(Ether& ether, Place place) : ether_(ether), place_(place) {}
    End(const End&) = delete;
    End& operator=(const End&) = delete;
    ~End() override {
      const std::lock_guard lock(ether_.mutex_);
      ether_.receivers_.erase(place_);
    }
    void send(hosts::Lane /*lane*/, std::span<const std::byte> message) override {
      const std::lock_guard lock(ether_.mutex_);
      for (const hosts::Receiver& receiver : ether_.receivers_) {
        receiver(message.first(ether_.random_() % message.size()));
        receiver(message);
      }
    }

   private:
    Ether& ether_;
    Place place_;
  };

  std::mutex mutex_;
  std::list<hosts::Receiver> receivers_;
  std::mt19937 random_{1};
};

std::vector<std::string> plugin_path() {
  return {kgtest::build_path("lib/kinegraph"), kgtest::build_path("tests/plugins")};
}

std::unique_ptr<Model> load(const std::string& graph, std::optional<std::string> host) {
  return load_model(
      graph, {.overrides = {}, .seed = 5, .plugin_path = plugin_path(), .host = std::move(host)});
}

struct Result {
  ExitStatus status;
  Ending ending;
  Time time;
  std::uint64_t hash;

  bool operator==(const Result&) const = default;
};

/// The whole graph in one process, with only that host's outputs.
Result run_whole(const std::string& graph, const std::string& host) {
  const auto model = load(graph, std::nullopt);
  REQUIRE_MESSAGE(!model->diagnostics().failed(), model->diagnostics().text());
  std::erase_if(model->outputs, [&](const GraphOutput& output) {
    return model->flat.nodes[output.tap.node].host != host;
  });
  const RunReport report = run(Plan(*model), {});
  return {report.status, report.ending, report.time, report.hash};
}

Result run_host(const std::string& graph, const std::string& host, Ether& ether) {
  const auto model = load(graph, host);
  RunOptions options;
  options.spin = 0;
  options.privileges.lock_memory = false;
  options.hosts.wait = 60'000'000'000;
  options.hosts.carrier = [&](const hosts::Network& /*network*/, hosts::Receiver receiver) {
    return ether.join(std::move(receiver));
  };
  const int file = open((graph + host).c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
  options.record = {file, host, choose_signals(*model, {}, model->diagnostics()), 200'000'000};
  const RunReport report = run(Plan(*model), options);
  close(file);
  return {report.status, report.ending, report.time, report.hash};
}

/// Nodes with rates and triggers on three hosts, in loops, with guards that fall back.
std::string random_graph(unsigned seed) {
  std::mt19937 random(seed);
  constexpr unsigned count = 12;
  std::string nodes;
  std::string outputs;
  for (unsigned i = 0; i < count; ++i) {
    const auto wire = [&](unsigned from) {
      const unsigned delay = from % 3 != i % 3 ? 300'000 + random() % 50'000 : 1 + random() % 9000;
      return fmt::format(R"({{"from": "n{}.out", "delay": "{} us", "initial": 1{}}})", from, delay,
                         random() % 3 == 0
                             ? fmt::format(R"(, "max_age": "{} us", "fallback": 7)", delay + 9000)
                             : "");
    };
    const std::string rate =
        fmt::format(R"("rate": {})", std::array{29.97, 50.0, 130.0}.at(random() % 3));
    const unsigned earlier = random() % std::max(i, 1U);
    const std::string a = wire(earlier);
    const std::string b = wire(random() % count);
    nodes +=
        fmt::format(R"("n{}": {{"host": "h{}", {}}},)", i, i % 3,
                    i < 3 ? R"("type": "source.noise", "params": {"std": 1}, )" + rate
                          : fmt::format(R"("type": "math.add", {}, "inputs": {{"a": {}, "b": {}}})",
                                        random() % 2 == 0 ? rate : R"("trigger": "a")", a, b));
    outputs += fmt::format(R"("o{0}": "n{0}.out",)", i);
  }
  nodes.pop_back();
  outputs.pop_back();
  return fmt::format(R"({{"kinegraph": 1, "duration": 1.1, "nodes": {{{}}}, "outputs": {{{}}}}})",
                     nodes, outputs);
}

/// Runs them all at once, since each takes real time.
void compare_with_whole(const std::vector<std::string>& texts,
                        const std::vector<std::string>& names) {
  struct Part {
    std::string graph;
    std::string host;
    Result whole;
    std::future<Result> split{};
  };
  const kgtest::TempDir folder;
  std::list<Ether> ethers;
  std::vector<Part> parts;
  for (const std::string& text : texts) {
    const std::string graph = folder.write(fmt::format("{}.json", parts.size()), text);
    for (const std::string& host : names) {
      parts.push_back({graph, host, run_whole(graph, host)});
    }
  }
  for (Part& part : parts) {
    Ether& ether = part.host == names.front() ? ethers.emplace_back() : ethers.back();
    part.split = std::async(std::launch::async, run_host, part.graph, part.host, std::ref(ether));
  }
  for (const Part& part : parts) {
    part.split.wait();
  }
  for (Part& part : parts) {
    CAPTURE(part.graph + part.host);
    const Result split = part.split.get();
    CHECK(split.status == ExitStatus::fine);
    CHECK(split.ending == part.whole.ending);
    CHECK(split.time == part.whole.time);
    CHECK(split.hash == part.whole.hash);
    for (const Time from : {Time{0}, Time{450'000'000}}) {
      const ReplayReport again =
          replay(part.graph + part.host, {.from = from, .plugin_path = plugin_path()});
      CHECK_MESSAGE((again.identical && again.complete), again.refusal);
      CHECK(again.hash == split.hash);
    }
  }
}

std::string errors_of(std::string_view nodes, const std::string& host) {
  const kgtest::TempDir folder;
  const std::string text = fmt::format(R"({{"kinegraph": 1, "rate": 10, "nodes": {{{}}}}})", nodes);
  return load(folder.write("g.json", text), host)->diagnostics().text();
}

}  // namespace

TEST_CASE("random graphs on three hosts compute what one process does, and each replays alone") {
  std::vector<std::string> graphs;
  for (unsigned seed = 0; seed < (kgtest::is_sanitized ? 1 : 5); ++seed) {
    graphs.push_back(random_graph(seed));
  }
  compare_with_whole(graphs, {"h0", "h1", "h2"});
}

TEST_CASE("an until signal, or the end of every host's files, ends all hosts at that instant") {
  const kgtest::TempDir data;
  const auto source = [&](const std::string& name, std::string_view rows) {
    return fmt::format(
        R"("type": "source.csv", "params": {{"file": "{}", "time": "t", "columns": "x"}})",
        data.write(name, fmt::format("t,x\n{}", rows)));
  };
  const auto graph = [](std::string_view near, std::string_view far, std::string_view more) {
    return fmt::format(R"({{"kinegraph": 1, "rate": 2, {} "nodes": {{
      "a": {{"host": "near", {}}}, "b": {{"host": "far", {}}},
      "c": {{"host": "far", "type": "math.gain", "params": {{"gain": 2}}, "inputs": {{"in": {{"from": "a.out", "delay": 0.5}}}}}}}},
      "outputs": {{"a": "a.out", "b": "b.out", "c": "c.out"}}}})",
                       more, near, far);
  };
  const char* const step = R"("type": "source.step", "params": {"at": 1, "after": 1})";
  compare_with_whole(
      {graph(step, step, R"("until": "a.out",)"),
       graph(source("short.csv", "0,1\n0.5,2\n"), source("long.csv", "0,1\n1,3\n"), "")},
      {"near", "far"});
}

TEST_CASE("a trip that ends the run at once trips every host") {
  const kgtest::TempDir folder;
  const std::string graph = folder.write("g.json", R"({"kinegraph": 1, "rate": 1e4, "nodes": {
    "stop": {"host": "near", "type": "source.step", "params": {"at": 0.01, "after": 1}},
    "switch": {"host": "near", "type": "safety.switch", "inputs": {"trip": "stop.out"}},
    "idle": {"host": "far", "type": "source.constant", "params": {"value": 1}}},
    "until": "stop.out"})");
  Ether ether;
  auto far = std::async(std::launch::async, run_host, graph, "far", std::ref(ether));
  CHECK(run_host(graph, "near", ether).status == ExitStatus::fault);
  CHECK(far.get().status == ExitStatus::fault);
}

TEST_CASE("a host tunes only its own nodes") {
  const kgtest::TempDir folder;
  const auto model = load(folder.write("g.json", R"({"kinegraph": 1, "rate": 10, "nodes": {
    "one": {"host": "near", "type": "source.constant", "params": {"value": 1}},
    "a": {"host": "near", "type": "math.gain", "params": {"gain": 1}, "inputs": {"in": "one.out"}},
    "b": {"host": "far", "type": "math.gain", "params": {"gain": 1},
      "inputs": {"in": {"from": "one.out", "delay": 0.1}}}}})"),
                          "near");
  Tuner tuner(*model);
  CHECK(tuner.set("a.gain=2").empty());
  CHECK(kgtest::contains(tuner.set("b.gain=2"), R"(runs on host "far")"));
}

TEST_CASE("a graph that cannot be split is refused") {
  using kgtest::contains;
  const std::string a = R"("a": {"type": "test.time", "host": "ground"})";
  CHECK(contains(errors_of(a, "gruond"), R"(did you mean "ground")"));
  CHECK(contains(errors_of(R"("a": {"type": "test.time"})", "x"), "run without --host"));
  CHECK(contains(errors_of(a + R"(, "b": {"type": "test.time"})", "ground"),
                 R"(node "b" (test.time) has no host)"));
  std::string many = a;
  for (int i = 1; i < 32; ++i) {
    many += fmt::format(R"(, "n{0}": {{"type": "test.time", "host": "h{0}"}})", i);
  }
  CHECK(errors_of(many, "ground").empty());
  CHECK(contains(errors_of(many + R"(, "z": {"type": "test.time", "host": "z"})", "ground"),
                 "33 hosts, and the limit is 32"));
}

}  // namespace kinegraph
