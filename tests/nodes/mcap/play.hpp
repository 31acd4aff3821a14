// Runs a graph of one source.mcap, whose output is "y".
#pragma once

#include <fmt/core.h>

#include "tests/runtime/messages/bag.hpp"
#include "tests/runtime/messages/payload.hpp"
#include "tests/support/files.hpp"
#include "tests/support/graph.hpp"

namespace kgtest {

using Values = std::vector<double>;
using Times = std::vector<std::int64_t>;
using Counts = decltype(Outcome::counts);

/// `params` continues the node's parameters.
inline std::string graph_of(const std::string& path, std::string_view topic,
                            std::string_view params, int rate) {
  return fmt::format(R"({{ "kinegraph": 1, "rate": {}, "nodes": {{
    "log": {{ "type": "source.mcap", "params": {{
      "file": "{}",
      "topic": "{}"
      {} }} }},
    "clock": {{ "type": "source.constant", "params": {{ "value": 0 }} }} }},
    "outputs": {{ "y": "log.out", "steps": "clock.out" }} }})",
                     rate, path, topic, params);
}

/// At 10 Hz.
inline Outcome play(std::string_view bytes, std::string_view params = "",
                    std::string_view topic = "/t", const RunOptions& options = {}) {
  const TempDir folder;
  return run_graph(graph_of(folder.write("log.mcap", bytes), topic, params, 10), options);
}

/// Topic "/t", with a message every 100 ms.
inline std::string json_bag(const std::vector<std::string>& payloads) {
  Bag bag;
  const std::uint16_t channel = bag.channel("/t");
  for (std::size_t i = 0; i < payloads.size(); ++i) {
    bag.add(channel, i * 100 * ms, payloads[i]);
  }
  return bag.finish();
}

inline void check_says(const Outcome& outcome, int status, std::string_view message) {
  INFO(outcome.messages);
  INFO(std::string(message));
  CHECK(outcome.status == status);
  CHECK(outcome.says(message));
}

}  // namespace kgtest
