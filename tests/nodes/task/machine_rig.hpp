// Runs a state machine at 10 Hz on scripted inputs.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "tests/support/graph.hpp"

namespace task_test {

using List = std::vector<double>;

/// In its JSON, ` stands for ".
struct Rig {
  std::string params{};
  std::map<std::string, List> scripts{};  // an input's value at each step; the last one stays
  std::vector<std::string> outputs{};     // besides the state
  std::string nodes{};                    // each ends with a comma
  std::string wires{};                    // likewise

  kgtest::Outcome attempt(std::size_t steps) const {
    std::string all_nodes = nodes;
    std::string all_wires = wires;
    for (const auto& [name, values] : scripts) {
      // Each value holds from 20 ms before its step to 20 ms after, so no rounding reaches it.
      List times;
      List levels;
      for (std::size_t i = 0; i < 2 * values.size(); ++i) {
        const std::size_t step = i / 2;
        times.push_back(0.1 * static_cast<double>(step) + (i % 2 == 0 ? -0.02 : 0.02));
        levels.push_back(values[step]);
      }
      all_nodes += fmt::format(
          "`{}`: {{`type`: `math.lookup_table`, `params`: {{`x`: [{}], `y`: [{}]}}, "
          "`inputs`: {{`in`: `clock.out`}}}},",
          name, fmt::join(times, ","), fmt::join(levels, ","));
      all_wires += fmt::format("`{0}`: `{0}.out`,", name);
    }
    std::string shown = "`state`: `task.state`";
    for (const std::string& name : outputs) {
      shown += fmt::format(", `{0}`: `task.{0}`", name);
    }
    std::string json = fmt::format(
        "{{`kinegraph`: 1, `rate`: 10, `params`: {{`limit`: `2 m`, `speed`: 3, `yes`: true}}, "
        "`nodes`: {{{} `clock`: {{`type`: `source.ramp`, `params`: {{`slope`: 1}}}},\n"
        "`task`: {{`type`: `task.state_machine`, `params`: {{{}}}, `inputs`: {{{}}}}}}}, "
        "`outputs`: {{{}}}}}",
        all_nodes, params, all_wires.substr(0, all_wires.rfind(',')), shown);
    std::replace(json.begin(), json.end(), '`', '"');
    return kgtest::run_graph(json, {.seconds = static_cast<double>(steps) / 10});
  }

  kgtest::Outcome run(std::size_t steps) const {
    kgtest::Outcome outcome = attempt(steps);
    REQUIRE_MESSAGE(outcome.status == 0, outcome.messages);
    return outcome;
  }
};

}  // namespace task_test
