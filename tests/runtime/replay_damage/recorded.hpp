// Real recordings, and the real command to try on what is made of them.
#pragma once

#include <doctest/doctest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <string>

#include "tests/runtime/mcap/by_hand.hpp"
#include "tests/support/process.hpp"
#include "tests/support/trials.hpp"

namespace by_hand = kgtest::by_hand;
using kgtest::contains;

/// `usual`, times KINEGRAPH_TEST_EFFORT if that is set, for a longer search.
inline int rounds(int usual) {
  const char* effort = std::getenv("KINEGRAPH_TEST_EFFORT");
  return effort != nullptr ? usual * std::stoi(effort) : kgtest::trials(usual);
}

enum class Subject { loop, crane };

struct Recorded : kgtest::Desk {
  explicit Recorded(Subject subject) {
    // A source, a guard that trips, noise, a delay, slow work and a subgraph.
    write("feed.csv", "t,x\n0,1\n0.5,2\n1,-1\n1.5,3\n3,0\n");
    write("plant.json", R"({"kinegraph": 1, "inputs": {"u": {"help": "the command"}},
      "nodes": {
        "lag": {"type": "filter.low_pass", "params": {"tau": "200 ms"},
                "inputs": {"in": {"from": "inputs.u", "delay": "20 ms"}}},
        "noise": {"type": "sensor.noise", "params": {"std": 0.01}, "inputs": {"in": "lag.out"}}},
      "outputs": {"y": "noise.out"}})");
    write("loop.json", R"({"kinegraph": 1, "rate": 50, "duration": "2.6 s", "params": {"kp": 1},
      "nodes": {
        "feed": {"type": "source.csv", "params": {"file": "feed.csv", "time": "t", "columns": ["x"]}},
        "pid": {"type": "control.pid", "params": {"kp": "$kp", "ki": 2},
                "inputs": {"target": {"from": "feed.out", "max_age": "0.8 s", "safe": 0},
                           "measured": "plant.y"}},
        "plant": {"graph": "plant.json", "inputs": {"u": "pid.out"}},
        "slow": {"type": "math.gain", "params": {"gain": 2}, "rate": 10, "latency": "40 ms",
                 "inputs": {"in": "plant.y"}}},
      "outputs": {"y": "plant.y", "slow": "slow.out"}})");
    const std::string crane = kgtest::source_path("graphs/crane/sim.json");
    const kgtest::Finished done =
        subject == Subject::loop
            ? run({"run", "loop.json", "--set", "kp=2", "--record", "whole.mcap"})
            : run({"run", crane, "--for", "1.6s", "--record", "whole.mcap"});
    REQUIRE_MESSAGE(done.status == (subject == Subject::loop ? 3 : 0), done.err);
    bytes = read("whole.mcap");
    chunks = by_hand::pieces_of_kind(bytes, 6);
    graph_end = by_hand::pieces_of_kind(bytes, 9).back().end();
    REQUIRE(chunks.size() >= 4);
  }

  /// Whatever the file, the command must come to an end of its own.
  kgtest::Finished attempt(const kgtest::Words& words) const {
    kgtest::Finished done = run(words, [] {
      const rlimit seconds{30, 30};  // of the processor's time, so load does not matter
      setrlimit(RLIMIT_CPU, &seconds);
      alarm(300);
    });
    INFO(words[0], ": ", done.err);
    CHECK(done.status >= 0);
    CHECK(done.status <= 3);
    // A sanitizer exits with 1, and `main` reports an exception that nothing expected.
    CHECK(!contains(done.err, "Sanitizer"));
    CHECK(!contains(done.err, "runtime error"));
    CHECK(!contains(done.err, "out of memory"));
    CHECK(!(done.status == 3 && done.err.starts_with("kinegraph: ")));
    CHECK(!contains(done.err + done.out, "\x1b"));
    return done;
  }

  std::string bytes;
  std::vector<by_hand::Piece> chunks;
  std::size_t graph_end = 0;
};
