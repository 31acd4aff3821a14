// The coverage map, against areas worked out from the geometry.
#include <cmath>

#include "tests/nodes/robots/vortex/runs.hpp"
#include "tests/support/process.hpp"

namespace vortex::test {
namespace {

double share(const kgtest::Outcome& outcome, const std::string& fate) {
  return outcome["coverage." + fate].back();
}

TEST_CASE("the map tells an obstacle from the detour round it") {
  const kgtest::Outcome outcome = run_well("scenarios/obstacle.json");
  // Four lines each lose 0.7 m, and the swaths next to them reach 4 mm into that.
  CHECK(std::abs(share(outcome, "obstacle") - 0.2 * 0.6 / 3.6) < 0.001);
  CHECK(std::abs(share(outcome, "detour") - (0.7 * 1.192 - 0.2 * 0.6) / 3.6) < 0.003);
  CHECK(share(outcome, "strayed") < 0.003);
  CHECK(share(outcome, "unscanned") == 0);
  double sum = 0;
  for (const char* fate : {"covered", "obstacle", "detour", "spacing", "strayed", "unscanned"}) {
    sum += share(outcome, fate);
  }
  CHECK(sum == near(1));
}

TEST_CASE("a swath narrower than the spacing leaves stripes") {
  const kgtest::Outcome outcome = run_well("scenarios/scan.json", {"swath=3 cm"});
  CHECK(std::abs(share(outcome, "covered") - 0.6) < 1e-4);
  CHECK(std::abs(share(outcome, "spacing") + share(outcome, "strayed") - 0.4) < 1e-4);
  CHECK(share(outcome, "spacing") > 0.39);
}

TEST_CASE("with no overlap, the map finds the sliver that creeping down a wall leaves") {
  const kgtest::Outcome outcome =
      run("scenarios/scan.json", {"tilt=90 deg", "width=5 cm", "swath=5 cm"});
  const std::vector<double>& x = outcome["position.0"];
  const std::vector<double>& y = outcome["position.1"];
  double missed = 0;  // m^2
  for (std::size_t i = 1; i < x.size(); ++i) {
    missed += x[i] >= 0 && x[i] <= 0.6 ? (x[i] - x[i - 1]) * std::abs(y[i] - 0.025) : 0;
  }
  CHECK(missed / 0.03 > 0.01);
  CHECK(std::abs(share(outcome, "strayed") - missed / 0.03) < 1e-4);
}

TEST_CASE("after a fall, what was not reached counts as not scanned") {
  const kgtest::Outcome outcome =
      run("scenarios/scan.json", {"robot.lost=fan", "robot.lost_from=18 s"});
  const double scanned = at(outcome, "position.0", 18.04) * 0.054 / 0.06;
  CHECK(scanned > 0.1);
  CHECK(std::abs(share(outcome, "covered") - scanned) < 0.005);
  CHECK(std::abs(share(outcome, "unscanned") - (1 - scanned)) < 0.005);
}

TEST_CASE("the picture is well-formed, and says what was covered") {
  const kgtest::Desk desk;
  desk.write("map.svg", std::string(100'000, 'x'));
  const std::string graph = graph_path("scenarios/scan.json");
  const kgtest::Finished ran =
      desk.run({"run", graph, "--set", "swath=3 cm", "--set", "picture=map.svg"});
  REQUIRE_MESSAGE(ran.status == 0, ran.err);
  CHECK(kgtest::contains(desk.read("map.svg"), "60% of 0.6 m by 0.1 m covered"));
  CHECK(kgtest::contains(desk.read("map.svg"), "a swath of 0.03 m"));
  CHECK(desk.tool({"/usr/bin/python3", "-c", "import xml.dom.minidom as m; m.parse('map.svg')"})
            .status == 0);

  const kgtest::Finished lost = desk.run({"run", graph, "--set", "picture=nowhere/map.svg"});
  CHECK(lost.status == 2);
  CHECK(kgtest::contains(lost.err, "nowhere/map.svg: No such file or directory"));
  CHECK(kgtest::contains(desk.run({"run", graph, "--set", "picture=map.png"}).err, "end in .svg"));
}

}  // namespace
}  // namespace vortex::test
