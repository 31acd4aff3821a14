// Tries the real command at a limit and one past it, under caps on its memory and processor time.
// The numbers in these tests are those of the docs, and not the code's constants.
#pragma once

#include <doctest/doctest.h>
#include <fmt/core.h>
#include <sys/resource.h>

#include <filesystem>
#include <fstream>
#include <functional>
#include <string>

#include "tests/support/process.hpp"
#include "tests/support/trials.hpp"

// NOLINTNEXTLINE(bugprone-macro-parentheses): the name is a literal
#define LONG_TEST_CASE(name) TEST_CASE(name* doctest::skip(!kgtest::runs_long_tests()))

namespace edge {

using kgtest::contains;
using kgtest::Desk;
using kgtest::Words;

inline constexpr std::size_t mib = 1 << 20;

struct Caps {
  rlim_t mebibytes = 256;
  rlim_t seconds = 2;  // of the processor, so load does not matter
};

struct Limit {
  std::size_t edge;
  std::string_view refusal;  // what standard error says past the edge, and not at it
  Caps caps{};
  int status = 2;  // past the edge
};

/// Writes the files for a size, and gives the command's arguments.
using Trial = std::function<Words(const Desk&, std::size_t)>;

inline kgtest::Finished run_capped(const Desk& desk, const Words& words, Caps caps) {
  return desk.run(words, [&] {
    // A sanitizer reserves terabytes, and is about ten times slower.
    const rlim_t bytes = kgtest::is_sanitized ? RLIM_INFINITY : caps.mebibytes * mib;
    const rlim_t seconds = caps.seconds * (kgtest::is_sanitized ? 20 : 1);
    for (const auto& [resource, most] :
         {std::pair{RLIMIT_DATA, bytes}, {RLIMIT_CPU, seconds}, {RLIMIT_CORE, 0}}) {
      const rlimit cap{most, most};
      setrlimit(resource, &cap);
    }
  });
}

inline void check_past(const Limit& limit, const Trial& trial) {
  const Desk desk;
  const kgtest::Finished done = run_capped(desk, trial(desk, limit.edge + 1), limit.caps);
  INFO("past ", limit.edge, ", for ", std::string(limit.refusal), ": ", done.err.substr(0, 500));
  CHECK(done.status == limit.status);
  CHECK(contains(done.err, limit.refusal));
}

inline void check_at(const Limit& limit, const Trial& trial) {
  const Desk desk;
  const kgtest::Finished done = run_capped(desk, trial(desk, limit.edge), limit.caps);
  INFO("at ", limit.edge, ", for ", std::string(limit.refusal), ": ", done.err.substr(0, 500));
  CHECK(done.status == 0);
  CHECK(!contains(done.err, limit.refusal));
}

inline void check_edge(const Limit& limit, const Trial& trial) {
  check_at(limit, trial);
  check_past(limit, trial);
}

/// `pattern` so many times, with {0} counting from 0 and {1} from 1.
inline std::string repeated(std::size_t count, std::string_view pattern,
                            std::string_view between = ",") {
  const bool counts = pattern.find("{0}") != std::string_view::npos || contains(pattern, "{1}");
  std::string text;
  for (std::size_t i = 0; i < count; ++i) {
    text += i == 0 ? "" : between;
    counts ? text += fmt::format(fmt::runtime(pattern), i, i + 1) : text += pattern;
  }
  return text;
}

/// A graph of one instant. `rest` is more of its members.
inline std::string graph_of(const std::string& nodes, const std::string& rest = "") {
  return R"({"kinegraph": 1, "rate": 100, "duration": 0.01, "nodes": {)" + nodes + "}" +
         (rest.empty() ? "" : ", ") + rest + "}";
}

inline Words run_of(const Desk& desk, const std::string& nodes, const std::string& rest = "") {
  return {"run", desk.write("graph.json", graph_of(nodes, rest))};
}

/// A node "a".
inline std::string node_of(const std::string& type, const std::string& params,
                           const std::string& inputs = "") {
  return fmt::format(R"("a": {{"type": "{}", "params": {{{}}}, "inputs": {{{}}}}})", type, params,
                     inputs);
}

/// `start`, then zeros that take no room on the disk, then `end`.
inline std::string write_sparse(const Desk& desk, std::string_view name, const std::string& start,
                                std::size_t zeros, const std::string& end = "") {
  const std::string path = desk.write(name, start);
  std::filesystem::resize_file(path, start.size() + zeros);
  std::ofstream(path, std::ios::binary | std::ios::app) << end;
  return path;
}

}  // namespace edge
