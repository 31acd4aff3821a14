// The random-stick rows of docs/crane.md, by the `kinegraph sweep` commands that it gives.
#include <nlohmann/json.hpp>
#include <numeric>
#include <set>

#include "tests/nodes/robots/crane/runs.hpp"
#include "tests/support/process.hpp"

namespace crane::test {
namespace {

using Json = nlohmann::json;

/// The page's own lines: those that set `grid`, and the command for this scenario.
std::string documented_sweep(const std::string& scenario) {
  const std::string page = kgtest::read_file(kgtest::source_path("docs/crane.md"));
  const std::string program = "build/bin/kinegraph";
  const std::size_t first = page.find("\nstarts=");
  const std::size_t command = page.find(program + " sweep graphs/crane/scenarios/" + scenario);
  REQUIRE(first < command);
  REQUIRE(command != std::string::npos);
  std::size_t end = page.find('\n', command);
  while (page[end - 1] == '\\') {
    end = page.find('\n', end + 1);
  }
  const std::size_t arguments = command + program.size();
  return page.substr(first, page.find(program, first) - first) + R"("$0")" +
         page.substr(arguments, end - arguments);
}

/// Requires that all runs pass, and that they are as varied as the page says.
Json sweep_well(const std::string& scenario, int count) {
  std::string script = documented_sweep(scenario);
  const bool is_whole = runs(count) == count;
  // The command ends with its number of shards, so two more zeros leave a hundredth of the runs.
  script += is_whole ? " --json" : "00 --json";
  const kgtest::Finished finished =
      kgtest::Process({"bash", "-c", script, kgtest::build_path("bin/kinegraph")},
                      kgtest::source_path(""))
          .wait();
  INFO(script, "\n", finished.err);
  REQUIRE(!finished.out.empty());
  Json report = Json::parse(finished.out);
  INFO(report["worst"].dump());
  REQUIRE(finished.status == 0);
  CHECK(report["passed"] == (is_whole ? count : count / 100 + 1));

  std::set<Json> seeds;
  std::set<Json> starts;
  std::map<std::string, int> kinds;
  for (const Json& each : report["runs"]) {
    seeds.insert(each["seed"]);
    starts.insert(each["values"]["start"]);
    ++kinds[each["values"]["kind"]];
  }
  CHECK(seeds.size() == report["runs"].size());
  if (is_whole) {
    CHECK(starts.size() == 81);
    for (const char* kind : {"uniform", "extremes", "ram", "creep"}) {
      CHECK(std::abs(4 * kinds[kind] - count) <= count / 20);
    }
  }
  return report;
}

Figures figures_of(const Json& report) {
  Figures figures;
  for (const Json& check : report["checks"]) {
    figures.add(check["name"], check["least"]);
    figures.add(check["name"], check["greatest"]);
  }
  return figures;
}

/// One of a sweep's runs, again in this process and with all of its signals.
kgtest::Outcome run_again(const std::string& scenario, const Json& swept) {
  Sets sets;
  for (const auto& member : swept["values"].items()) {
    sets.push_back(member.key() + '=' + member.value().dump());
  }
  kgtest::Outcome outcome = run_well("scenarios/" + scenario, sets, swept["seed"]);
  CHECK(fmt::format("{:016x}", outcome.hash) == swept["hash"].get<std::string>());
  return outcome;
}

TEST_CASE("under a random stick the plan keeps its margin and its workspace") {
  const Json report = sweep_well("random_plan.json", 1001);
  Figures figures = figures_of(report);
  double refused = 0;
  double curves = 0;
  for (std::size_t i = 0; i < report["runs"].size(); i += runs(23) == 23 ? 23 : 4) {
    const auto outcome = run_again("random_plan.json", report["runs"][i]);
    refused = std::accumulate(outcome["refused"].begin(), outcome["refused"].end(), refused);
    curves += static_cast<double>(outcome["refused"].size());
  }
  CHECK(refused > 0);  // Or the sticks never tried the guard.
  CHECK(refused / curves < 0.25);
  figures.add("share refused", refused / curves);
  figures.print();
}

TEST_CASE("under a random stick the crane never collides") {
  const Json report = sweep_well("random_stick.json", 201);
  // The monitor's word is checked where it matters most, against a distance worked out apart.
  const Json& clearance = report["checks"][0];
  REQUIRE(clearance["name"] == "clearance");
  const auto closest =
      std::find_if(report["runs"].begin(), report["runs"].end(),
                   [&](const Json& each) { return each["run"] == clearance["worst_run"]; });
  REQUIRE(closest != report["runs"].end());
  CHECK(least_distance(run_again("random_stick.json", *closest), {pipe}) >=
        clearance["least"].get<double>() - 1e-12);
  figures_of(report).print();
}

TEST_CASE("after a random stick the operator still reaches the goal") {
  figures_of(sweep_well("recovery.json", 401)).print();
}

}  // namespace
}  // namespace crane::test
