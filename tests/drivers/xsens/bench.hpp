// What the tests of these drivers share: streams in pieces, tables, and a rig to talk to.
#pragma once

#include <doctest/doctest.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <map>
#include <optional>
#include <random>
#include <sstream>

#include "drivers/link/bytes.hpp"
#include "tests/support/columns.hpp"
#include "tests/support/hex.hpp"
#include "tests/support/process.hpp"
#include "tests/support/trials.hpp"

namespace bench {

using Stream = std::vector<std::uint8_t>;

using kgtest::hex;

inline Stream stream_of(device::Bytes bytes) { return {bytes.begin(), bytes.end()}; }

inline void append(Stream& stream, device::Bytes bytes) {
  std::copy(bytes.begin(), bytes.end(), std::back_inserter(stream));
}

/// Calls `take` with pieces of 1 to `longest` bytes.
template <class Taker>
void in_pieces(device::Bytes bytes, std::size_t longest, std::mt19937& random, const Taker& take) {
  while (!bytes.empty()) {
    const std::size_t count = std::min(bytes.size(), 1 + random() % longest);
    take(bytes.first(count));
    bytes = bytes.subspan(count);
  }
}

/// The columns of a CSV file. An empty cell is NaN.
struct Table : kgtest::Columns {
  explicit Table(const std::string& text)
      : kgtest::Columns(kgtest::columns_of(text, std::nan(""))) {}

  double last(const std::string& name) const { return at(name).back(); }
};

/// A rig and a graph that talk through the file "port". The graph ends when its node "done" says
/// so, and the test never counts on how long that takes.
struct Pair : kgtest::Desk {
  std::optional<kgtest::Process> rig;
  std::optional<kgtest::Process> driver;

  Pair(const std::string& rig_nodes, const std::string& nodes, const std::string& outputs) {
    const std::string head = R"({ "kinegraph": 1, "rate": 400, "duration": "60 s", )";
    write("rig.json", head + R"("nodes": {)" + rig_nodes + "} }");
    write("graph.json", head + R"("until": "done.out", "nodes": {)" + nodes + R"(}, "outputs": {)" +
                            outputs + "} }");
  }

  static kgtest::Words run_with(kgtest::Words words, const kgtest::Words& sets) {
    words.insert(words.end(), {"--no-lock", "--priority=0", "--spin=1us"});
    for (const std::string& set : sets) {
      words.push_back("--set=" + set);
    }
    return kgtest::kinegraph_with(words);
  }

  void plug(const kgtest::Words& sets = {}) {
    rig.emplace(run_with({"run", "rig.json"}, sets), path());
    const auto made = [&] { return access(path("port").c_str(), F_OK) == 0; };
    kgtest::eventually([&] { return made() || kgtest::contains(rig->err(), "^"); });
    REQUIRE_MESSAGE(made(), rig->err());
  }
  void unplug() {
    rig->signal(SIGTERM);
    rig->wait();
  }
  void start(const kgtest::Words& sets = {}) {
    driver.emplace(run_with({"run", "graph.json", "--csv=out.csv"}, sets), path());
  }
  void await(const std::string& text) {
    REQUIRE_MESSAGE(kgtest::eventually([&] { return kgtest::contains(driver->err(), text); }),
                    driver->err());
  }
  Table finish(int status) {
    const kgtest::Finished end = driver->wait();
    REQUIRE_MESSAGE(end.status == status, end.err);
    return Table(read("out.csv"));
  }
};

/// Nodes for the graph of a Pair. A graph with no actuator starts armed without a word, so this
/// disarms, and arms it once its device has given some frames: standard error then says "armed at".
inline const std::string announce = R"(
  "begun": { "type": "source.step", "params": { "at": "10 ms", "before": 0, "after": 1 } },
  "frames": { "type": "math.multiply", "inputs": { "a": "begun.out", "b": { "from": "device.health.frames", "max_age": "60 s" } } },
  "heard": { "type": "math.compare", "params": { "threshold": 5 }, "inputs": { "in": "frames.out" } },
  "deaf": { "type": "math.compare", "params": { "relation": "<", "threshold": 0.5 }, "inputs": { "in": "heard.out" } },
  "switch": { "type": "safety.switch", "inputs": { "arm": "heard.out", "disarm": "deaf.out" } },)";

/// The node "done", which waits for a signal to pass a threshold.
inline std::string done_when(const std::string& signal, double above) {
  return R"("done": { "type": "math.compare", "params": { "threshold": )" + std::to_string(above) +
         R"( }, "inputs": { "in": { "from": ")" + signal + R"(", "max_age": "60 s" } } })";
}

}  // namespace bench
