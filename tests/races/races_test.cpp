#include <cstdlib>

#include "tests/support/process.hpp"
#include "tests/support/small_graph.hpp"

namespace {

/// The graph passes its check only if two nodes did step at once.
void check_only_the_race_is_reported(const std::string& nodes, const Words& command) {
  const Desk desk;
  desk.write("g.json", graph_of(nodes, "", R"("duration": "200 ms", "params": {"races": false},
      "checks": [{"name": "met", "signal": "a.out", "statistic": "max", "min": 1}])"));
  const auto prepare = [] {
    setenv("KINEGRAPH_PLUGIN_PATH", build_path("tests/races").c_str(), 1);
    const std::string options = "suppressions='" + source_path("tests/races/suppressions.txt'");
    setenv("TSAN_OPTIONS", options.c_str(), 1);
  };
  const Finished careful = desk.run(command, prepare);
  INFO(careful.out, careful.err);
  CHECK(careful.status == 0);
  CHECK(!contains(careful.err, "ThreadSanitizer"));

  Words with_race = command;
  with_race.insert(with_race.end(), {"--set", "races=true"});
  const Finished careless = desk.run(with_race, prepare);
  INFO(careless.err);
  CHECK(careless.status == 66);
  CHECK(contains(careless.err, "ThreadSanitizer: data race"));
  CHECK(contains(careless.err, "shared_by_all"));
}

std::string racing(const char* name, const char* more = "") {
  return fmt::format(R"("{}": {{"type": "test.racing", "params": {{"races": "$races"}}{}}})", name,
                     more);
}

}  // namespace

TEST_CASE("a race between parallel branches is reported") {
  check_only_the_race_is_reported(racing("a") + ',' + racing("b"),
                                  {"run", "g.json", "--threads", "2"});
}

TEST_CASE("a race between slow work and the tick is reported") {
  check_only_the_race_is_reported(racing("a") + ',' + racing("b", R"(, "latency": "5 ms")"),
                                  {"run", "g.json"});
}

TEST_CASE("a race between the runs of a sweep is reported") {
  check_only_the_race_is_reported(racing("a"),
                                  {"sweep", "g.json", "--seeds", "2", "--threads", "2"});
}
