// Graphs with a Maestro, whose port is "tap" unless it is set.
#pragma once

#include <fmt/core.h>

#include <string>

#include "tests/drivers/faults/trial.hpp"
#include "tests/drivers/faults/wiretap.hpp"
#include "tests/support/hex.hpp"

/// 1800 us on channel 2, and 1500 us when safe.
inline const std::string command_bytes = kgtest::from_hex("84 02 20 38");
inline const std::string safe_bytes = kgtest::from_hex("84 02 70 2E");

inline std::string maestro_graph(const std::string& guard = R"("safe": "1500 us")") {
  return fmt::format(R"({{"kinegraph": 1, "rate": "$rate",
      "params": {{"servo_port": "tap", "rate": 100, "channels": [2], "pulses": "1800 us",
                  "deed": "none"}},
      "nodes": {{
        "wish": {{"type": "source.constant", "params": {{"value": "$pulses"}}}},
        "command": {{"type": "test.saboteur", "params": {{"deed": "$deed"}},
                     "inputs": {{"in": "wish.out"}}}},
        "servo": {{"type": "device.maestro",
          "params": {{"port": "$servo_port", "channels": "$channels"}},
          "inputs": {{"pulses": {{"from": "command.out", "limits": [0, 1], "max_age": 30, {}}}}}}}}},
      "outputs": {{"health": "servo.health"}}}})",
                     guard);
}

/// That graph running, with the test at the other end of its port.
struct TappedRun {
  kgtest::Desk desk;
  faults::Wiretap tap{desk.path("tap")};
  kgtest::Process run;

  explicit TappedRun(const kgtest::Words& flags, const std::string& graph = maestro_graph(),
                     const char* hang_after = "30s")
      : run(words(desk.write("graph.json", graph), hang_after, flags), desk.path()) {}

  static kgtest::Words words(const std::string& graph, const char* hang_after,
                             kgtest::Words flags) {
    flags.insert(flags.begin(), {"run", graph, "--hang-after", hang_after});
    return kgtest::kinegraph_with(flags);
  }

  bool sends(const std::string& bytes) {
    return tap.pass_until([&] { return kgtest::contains(tap.sent(), bytes); });
  }
  bool says(const char* text) {
    return tap.pass_until([&] { return kgtest::contains(run.err(), text); });
  }
  kgtest::Finished finish() {
    tap.pass_until([&] { return !faults::is_running(run.pid()); });
    tap.pass_for(5 * device::millisecond);
    return run.wait();
  }
};
