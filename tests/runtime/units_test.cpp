#include <kinegraph/random.hpp>

#include "runtime/read/units.hpp"
#include "tests/support/small_graph.hpp"

TEST_CASE("a quantity converts to SI") {
  struct Case {
    const char* text;
    double value;
    const char* unit;
  };
  for (const auto& [text, value, unit] : std::vector<Case>{{"35 cm", 0.35, "m"},
                                                           {"-1.5e3mm", -1.5, "m"},
                                                           {"20 µm", 2e-5, "m"},
                                                           {"20\u00a0us", 2e-5, "s"},
                                                           {"180 deg", M_PI, "rad"},
                                                           {"90°/s", M_PI / 2, "rad/s"},
                                                           {"2 g", 19.6133, "m/s^2"},
                                                           {"3 m/s²", 3, "m/s^2"},
                                                           {"40 N s/m", 40, "N*s/m"},
                                                           {"2 kN·m/rad", 2000, "N*m/rad"},
                                                           {"1.3 kHz", 1300, "1/s"},
                                                           {"0.02 /s", 0.02, "1/s"},
                                                           {"2 min", 120, "s"},
                                                           {"1 in", 0.0254, "m"},
                                                           {"5 %", 0.05, "1"},
                                                           {"12 V", 12, "V"},
                                                           {"7", 7, ""}}) {
    const std::string written = text;
    INFO(written);
    const auto quantity = kinegraph::parse_quantity(written);
    REQUIRE(quantity);
    CHECK(quantity->value == value);
    CHECK(quantity->dimension.text() == unit);
  }
}

TEST_CASE("what is no quantity is refused") {
  for (const char* text : {"", "m", "1,5 m", "3 parsec", "1e999", "1e308 km", "nan", "inf m",
                           "2 m/", "2 (m", "2 m^", "1 2", "0x10", "1 degC", "2 m^120 m^120"}) {
    INFO(text);
    CHECK_FALSE(kinegraph::parse_quantity(text));
  }
}

TEST_CASE("every dimension's text reads back as that dimension") {
  kg::Random random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    kinegraph::Dimension dimension = kinegraph::Dimension::pure();
    for (std::int8_t& power : dimension.powers) {
      power = static_cast<std::int8_t>(
          random.below(2) == 0 ? 0 : static_cast<int>(random.below(6)) - 3);
    }
    INFO(dimension.text());
    const auto unit = kinegraph::parse_unit(dimension.text());
    REQUIRE((unit && unit->is_si() && unit->dimension == dimension));
  }
}

TEST_CASE("a list of mixed units is converted once, and labels nothing") {
  const auto run = [](const char* unit) {
    return run_for(
        1,
        fmt::format(
            R"("c": {{"type": "source.constant", "params": {{"value": ["8 cm", "3 ms"], "unit": "{}"}}}},
        "m": {{"type": "source.constant", "params": {{"value": "1 m"}}}},
        "g": {{"type": "math.gain", "params": {{"gain": ["2 N/m", "3 1/s"]}}, "inputs": {{"in": "m.out"}}}})",
            unit),
        R"("c": "c.out", "g": "g.out")");
  };
  const Outcome outcome = run("");
  CHECK(outcome["c.0"] == Numbers{0.08});
  CHECK(outcome["c.1"] == Numbers{0.003});
  CHECK(outcome.trace("c.0").unit.empty());
  CHECK(outcome.trace("g.0").unit.empty());
  check_says(run("cm"), 2, "units of one kind");
}

TEST_CASE("a quantity must fit its parameter") {
  check_refused(R"("a": {"type": "test.time", "params": {"from": "3 m"}})",
                R"(parameter "from" of node "a" (test.time) must be in s, not "3 m")");
  check_refused(R"("a": {"type": "test.time", "rate": "314 rad/s"})", "must be in 1/s");
  check_refused(R"("a": {"type": "test.time"})", "g is standard gravity; write a mass in kg",
                R"("params": {"mass": {"default": "225 g", "unit": "kg"}})");
}
