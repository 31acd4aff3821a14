// Which runs a sweep makes.
#include <kinegraph/random.hpp>

#include "tests/tools/batch/graphs.hpp"

TEST_CASE("seeds are a count, a range with both ends, or a list") {
  const SweepDesk desk;
  CHECK(desk.column({}, "/seed") == Json{0});
  CHECK(desk.column({"--seed", "7"}, "/seed") == Json{7});
  CHECK(desk.column({"--seeds", "3"}, "/seed") == Json{0, 1, 2});
  CHECK(desk.column({"--seeds", "5..7"}, "/seed") == Json{5, 6, 7});
  CHECK(desk.column({"--seeds", "9, 2..3,4"}, "/seed") == Json{9, 2, 3, 4});
  CHECK(desk.column({"--seeds", "18446744073709551614..18446744073709551615"}, "/seed") ==
        Json{UINT64_MAX - 1, UINT64_MAX});
  for (const char* bad : {"0", "", "-1", "3..1", "1..2..3", "1,", "1.5", "x", "1.."}) {
    desk.check_refusal({"--seeds", bad}, "--seeds must be");
  }
  desk.check_refusal({"--seed", "1", "--seeds", "2"}, "cannot both");
}

TEST_CASE("varied values are read as --set reads them, with commas inside lists and text") {
  const SweepDesk desk;
  CHECK(desk.column({"--vary", R"(note=1, true,8 cm,a b,../c.csv,2024//d,"x,\"y","",5",1e3)"},
                    "/values/note") ==
        Json{1, true, "8 cm", "a b", "../c.csv", "2024//d", "x,\"y", "", "5\"", 1000});
  CHECK(desk.column({"--vary", R"(note=[1, [2, 3]],{"a": "],", "b": 1},[],"1:2:3")"},
                    "/values/note") == R"([[1, [2, 3]], {"a": "],", "b": 1}, [], "1:2:3"])"_json);
  CHECK(desk.column({"--vary", "a=50 cm,2 m", "--set", "b=4"}, "/checks/0/value") == Json{2, 8});
}

TEST_CASE("a range gives round numbers, in the unit of its ends") {
  const SweepDesk desk;
  for (const auto& [range, values] :
       std::vector<std::pair<std::string, Json>>{{"0.1:0.3:3", {0.1, 0.2, 0.3}},
                                                 {"-0.3:0.1:5", {-0.3, -0.2, -0.1, 0, 0.1}},
                                                 {"3:1:3", {3, 2, 1}},
                                                 {"1e-20:3e-20:3", {1e-20, 2e-20, 3e-20}},
                                                 {"-1e308:1e308:3", {-1e308, 0, 1e308}},
                                                 {"2:2:1", {2}},
                                                 {"-1..2", {-1, 0, 1, 2}},
                                                 {"7,1..2,0:1:2", {7, 1, 2, 0, 1}},
                                                 {"10ms:30 ms:3", {"10 ms", "20 ms", "30 ms"}},
                                                 {"0:10 deg:3", {"0 deg", "5 deg", "10 deg"}},
                                                 {"500ms:1.5s:3", {"0.5 s", "1 s", "1.5 s"}},
                                                 {"1 m/s..3 m/s", {"1 m/s", "2 m/s", "3 m/s"}}}) {
    const std::string argument = "note=" + range;
    INFO(argument);
    CHECK(desk.column({"--vary", argument}, "/values/note") == values);
  }
}

TEST_CASE("a --vary that could be misread is refused") {
  const SweepDesk desk;
  for (const auto& [argument, cause] :
       std::vector<std::pair<const char*, const char*>>{{"a", "expected NAME="},
                                                        {"=1", "expected NAME="},
                                                        {"a=", "a value is missing"},
                                                        {"a=1,,2", "a value is missing"},
                                                        {"a=[1,2", "is not closed"},
                                                        {"a=0:1", "LOW:HIGH:COUNT"},
                                                        {"a=0:0.1:1", "LOW:HIGH:COUNT"},
                                                        {"a=0:1:2.5", "LOW:HIGH:COUNT"},
                                                        {"a=0.5..2", "whole numbers"},
                                                        {"a=3..1", "counts up"},
                                                        {"a=1ms..2s", "of one unit"},
                                                        {"a=1:500ms:3", "differ in their units"},
                                                        {"a=1m:2s:3", "differ in their units"}}) {
    desk.check_refusal({"--vary", argument}, cause);
  }
  desk.check_refusal({"--vary", "a=1", "--vary", "a=2"}, "twice");
  desk.check_refusal({"--vary", "a=1", "--set", "a=2"}, "both name");
}

TEST_CASE("a grid holds every combination, with the seed changing fastest") {
  const Json runs =
      SweepDesk().report({"--vary", "a=1..3", "--vary", "b=-1,2", "--seeds", "2"})["runs"];
  REQUIRE(runs.size() == 12);
  std::size_t run = 0;
  for (const int a : {1, 2, 3}) {
    for (const int b : {-1, 2}) {
      for (const int seed : {0, 1}) {
        CHECK(runs[run]["run"] == run);
        CHECK(runs[run]["seed"] == seed);
        CHECK(runs[run]["values"] == Json{{"a", a}, {"b", b}});
        CHECK(runs[run++]["checks"][0]["value"] == a * b);
      }
    }
  }
}

TEST_CASE("shards are disjoint, balanced, and together the whole sweep") {
  const SweepDesk desk;
  kg::Random random(3);
  for (const std::size_t count : {1, 2, 3, 7}) {
    const Words whole{"--vary", fmt::format("a=1..{}", 1 + random.below(3)), "--seeds",
                      std::to_string(1 + random.below(4))};
    const Json expected = desk.report(whole)["runs"];
    std::vector<Json> joined;
    for (std::size_t number = 1; number <= count; ++number) {
      Words arguments = whole;
      arguments.insert(arguments.end(), {"--shard", fmt::format("{}/{}", number, count)});
      const Json shard = desk.report(arguments);
      CHECK(shard["status"] == 0);
      CHECK(shard["runs"].size() - expected.size() / count <= 1);
      joined.insert(joined.end(), shard["runs"].begin(), shard["runs"].end());
    }
    std::sort(joined.begin(), joined.end(),
              [](const Json& a, const Json& b) { return a["run"] < b["run"]; });
    CHECK(Json(joined) == expected);
  }
  for (const char* bad : {"0/4", "5/4", "1/0", "1", "/4", "1/2/3", "-1/4", ""}) {
    desk.check_refusal({"--shard", bad}, "I from 1 to N");
  }
}

TEST_CASE(
    "a huge grid is never written out: a shard of it runs, and past the limit it is refused") {
  const SweepDesk desk;
  CHECK(desk.column({"--vary", "more=1..1000000000", "--shard", "400000000/500000000"},
                    "/values/more") == Json{400'000'000, 900'000'000});
  desk.check_refusal({"--seeds", "0..18446744073709551615"}, "more than the limit");
  desk.check_refusal({"--vary", "a=0:1:4294967296", "--vary", "b=0:1:4294967296"},
                     "more than the limit");
}
