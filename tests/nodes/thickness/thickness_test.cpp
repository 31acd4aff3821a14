#include <map>

#include "tests/nodes/arm/rig.hpp"

namespace arm::test {
namespace {

using Scripts = std::map<std::string, Script>;

Rig scripted(Scripts scripts, const Scripts& usual) {
  scripts.insert(usual.begin(), usual.end());
  Rig rig;
  for (const auto& [name, script] : scripts) {
    rig.script(name, script);
  }
  return rig;
}

Rig gel_rig(const Scripts& scripts) {
  Rig rig = scripted(
      scripts,
      {{"pump", {{0, "1"}, {2, "0"}}}, {"force", {{0, "0"}}}, {"place", {{0, "[0, 0, 0]"}}}});
  return rig.node("gel", "thickness.gel", "", wires({"pump", "force", "place"}), {"film", "bias"});
}

Rig gauge_rig(const Scripts& scripts, const std::string& params = "") {
  Rig rig = scripted(scripts, {{"film", {{0, "0.5"}}},
                               {"force", {{0, "3"}}},
                               {"tilt", {{0, "'3 deg'"}}},
                               {"speed", {{0, "0.049"}}},
                               {"place", {{0, "[0, 0, 0]"}}}});
  return rig.node("gauge", "thickness.gauge", "'thickness': '19 mm'" + params,
                  wires({"film", "force", "tilt", "speed", "place"}), {"reading", "valid"});
}

/// Unless scripted otherwise: an approach until 1 s, then 2 s of good readings at 10 Hz.
Outcome measuring(const Scripts& scripts, const std::string& params = "") {
  Rig rig = scripted(scripts, {{"approach", {{0, "1"}, {1, "0"}}},
                               {"collect", {{0, "0"}, {1, "1"}, {3, "0"}}},
                               {"profile", {{0, "0"}}},
                               {"stopped", {{0, "0"}}},
                               {"force", {{0, "5"}}},
                               {"place", {{0, "[0, 1, 2]"}}},
                               {"wall", {{0, "0.019"}}},
                               {"coupled", {{0, "1"}}}});
  rig.add("reading", "math.abs", "", "'in': 'wall.out'", "'rate': 10")
      .add("valid", "math.abs", "", "'in': 'coupled.out'", "'rate': 10");
  rig.node(
      "result", "thickness.measurement", params,
      wires({"approach", "collect", "profile", "stopped", "force", "place", "reading", "valid"}),
      {"thickness", "valid_share", "count", "measured", "record"});
  return rig.run(5);
}

}  // namespace

TEST_CASE("the film grows while pumping, wears on new ground alone, and stays on the wall") {
  const Outcome outcome = gel_rig({{"force", {{0, "0"}, {3, "5"}, {4, "0"}, {4.5, "5"}, {7, "0"}}},
                                   {"place",
                                    {{0, "[0, 0, 0]"},
                                     {3.5, "[0, 0.009, 0]"},
                                     {4, "[-0.005, -0.009, 0]"},
                                     {4.5, "[0, -0.009, 0]"},
                                     {6, "[0, 0.04, 0]"},
                                     {8, "[-0.031, 0.04, 0]"}}}})
                              .run(9);
  const List& film = outcome["film"];
  CHECK(film.at(99) == kgtest::about(0.5));
  CHECK(film.at(599) == kgtest::about(1));
  CHECK(film.at(799) == kgtest::about(1 - 10 * 0.03));
  CHECK(film.at(800) == 0);
}

TEST_CASE(
    "each pumping in free air ramps the bias to a new value, and pumping on the wall does not") {
  const Rig rig = gel_rig({{"pump", {{0, "1"}, {2, "0"}, {3, "1"}, {5, "0"}, {6, "1"}}},
                           {"force", {{0, "0"}, {5.5, "5"}}}});
  List biases;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const List bias = rig.run(7, seed)["bias.2"];
    CHECK(bias.at(99) == kgtest::about(bias.at(250) / 2));
    CHECK(bias.at(499) != bias.at(250));
    CHECK(range_of(bias, 499, 700) == 0);
    biases.insert(biases.end(), {bias.at(250), bias.at(499)});
  }
  CHECK(range_of(biases, 0, 40) > 2.5);
  CHECK(std::all_of(biases.begin(), biases.end(), [](double x) { return std::abs(x) <= 1.5; }));
}

TEST_CASE("the gauge reads the thickness with its noise, ten times a second, after 0.3 s") {
  const Outcome outcome = gauge_rig({}).run(100);
  CHECK(outcome["valid"].size() == 1000);
  CHECK(first_time(outcome, "reading") == 0.3);
  REQUIRE(outcome["reading"].size() == 997);
  CHECK(std::abs(kgtest::moment(outcome["reading"], 1, 0.019)) < 5e-6);
  CHECK(std::abs(std::sqrt(kgtest::moment(outcome["reading"], 2, 0.019)) / 5e-5 - 1) < 0.08);
}

TEST_CASE("one bad step between two readings silences the gauge for 0.3 s") {
  for (const Scripts& flaw : {Scripts{{"film", {{0, "1"}, {1.05, "0.49"}, {1.06, "1"}}}},
                              Scripts{{"force", {{0, "5"}, {1.05, "2.99"}, {1.06, "5"}}}},
                              Scripts{{"tilt", {{0, "0"}, {1.05, "-0.053"}, {1.06, "0"}}}},
                              Scripts{{"speed", {{0, "0"}, {1.05, "0.05"}, {1.06, "0"}}}}}) {
    const Outcome outcome = gauge_rig(flaw).run(1.5);
    CHECK(outcome["valid"] == List{0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 1});
    CHECK(outcome["reading"].size() == 9);
  }
}

TEST_CASE("the gauge reads a patch inside its box, and a later patch covers an earlier") {
  const Outcome outcome =
      gauge_rig({{"place",
                  {{0, "[0, 0.1, 1]"},
                   {0.1, "[0, 0.22, 1]"},
                   {0.2, "[0, 0.27, 1]"},
                   {0.3, "[0, 0.22, 3]"}}}},
                ", 'std': 0, 'settle': 0, 'patches': ["
                "{'from': [-1, 0.2, 0], 'to': [1, 0.3, 2], 'thickness': 0.015}, "
                "{'from': [1, 0.3, 2], 'to': [-1, 0.25, 0], 'thickness': 0.01}]")
          .run(0.4);
  check_near(outcome["reading"], {0.019, 0.015, 0.01, 0.019});
}

TEST_CASE("a measurement is the median of the valid readings, with the quality of its contact") {
  const Outcome outcome =
      measuring({{"wall", {{0, "0.5"}, {1, "0.018"}, {1.8, "0.019"}, {2.5, "0.1"}}},
                 {"coupled", {{0, "1"}, {2.6, "0"}}},
                 {"force", {{0, "0"}, {1, "4"}, {2.5, "6"}}},
                 {"place", {{0, "[9, 9, 9]"}, {1, "[0, 1, 2]"}, {2, "[0, 1.01, 2]"}}}});
  REQUIRE(outcome["thickness"].size() == 1);
  check_near(outcome["thickness"], {0.0185});  // of eight, seven and one
  CHECK(first_time(outcome, "thickness") == 3);
  CHECK(outcome["valid_share"] == List{0.8});
  CHECK(outcome["measured"].back() == 1);
  for (const auto& field : std::map<std::string, double>{{"attempt", 1},
                                                         {"result", 0},
                                                         {"time", 3},
                                                         {"place.1", 1.005},
                                                         {"spread", 0.001},
                                                         {"readings", 16},
                                                         {"samples", 20},
                                                         {"force_mean", 4.5},
                                                         {"force_min", 4},
                                                         {"force_max", 6}}) {
    INFO(field.first);
    check_near(outcome["record." + field.first], {field.second});
  }
}

TEST_CASE("an attempt that fails gives its reason and no number") {
  const Script never{{0, "0"}};
  const std::vector<std::pair<double, Scripts>> failures{
      {1, {{"coupled", {{0, "1"}, {1.9, "0"}}}}},
      {1, {{"wall", never}}},
      {2, {{"collect", never}, {"force", {{0, "0.9"}}}}},
      {3, {{"force", {{0, "5"}, {2.5, "0.2"}}}}},
      {3, {{"collect", never}, {"force", {{0, "2"}, {0.5, "0"}}}}},
      {4, {{"collect", never}}},
      {5, {{"stopped", {{0, "0"}, {2.9, "1"}}}}}};
  for (const auto& failure : failures) {
    const Outcome outcome = measuring(failure.second);
    CHECK(outcome["record.result"] == List{failure.first});
    CHECK(outcome["thickness"].empty());
    CHECK(outcome["count"].back() == 1);
    CHECK(outcome["measured"].back() == 0);
  }
  CHECK(measuring({{"coupled", {{0, "1"}, {2, "0"}}}})["thickness"] == List{0.019});
}

TEST_CASE("readings past the limit are counted, and do not enter the median") {
  const Outcome outcome =
      measuring({{"wall", {{0, "0.019"}, {1.5, "0.03"}}}}, "'min_readings': 3, 'max_readings': 5");
  CHECK(outcome["thickness"] == List{0.019});
  CHECK(outcome.counts.at("result.readings_unused") == 15);
}

TEST_CASE("a profile has a record for each sample, even the one that meets the measurement's") {
  const Outcome outcome = measuring({{"profile", {{0, "0"}, {3, "1"}, {3.4, "0"}}},
                                     {"coupled", {{0, "1"}, {3.2, "0"}, {3.3, "1"}}}});
  CHECK(outcome["record.result"] == List{0, 6, 6, 7, 6});
  check_near(outcome["record.time"], {3, 3, 3.1, 3.2, 3.3});
  CHECK(outcome["thickness"].size() == 1);
}

}  // namespace arm::test
