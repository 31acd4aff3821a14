#include <algorithm>
#include <cmath>
#include <string>

#include "tests/support/circuit.hpp"

namespace {

using kgtest::about;
using kgtest::Circuit;
using kgtest::elements;
using kgtest::List;

/// A constant "u" into a node "y".
Circuit apply(const char* type, const std::string& params, const char* value) {
  return Circuit().constant("u", value).add("y", type, params, "'in': 'u.out'");
}

List result(const Circuit& circuit) {
  const auto run = circuit.run(0.001);
  return run.columns.contains("y") ? run["y"] : elements(run, "y");
}

std::string unit(const Circuit& circuit) {
  const auto run = circuit.run(0.001);
  return run.trace(run.columns.contains("y") ? "y" : "y.0").unit;
}

Circuit combine(const char* type, const char* a, const char* b) {
  return Circuit().constant("p", a).constant("q", b).add("y", type, "",
                                                         "'a': 'p.out', 'b': 'q.out'");
}

TEST_CASE("a gain scales scalars and arrays, and spreads a scalar over a list") {
  CHECK(result(apply("math.gain", "'gain': -2", "3")) == List{-6});
  CHECK(result(apply("math.gain", "'gain': 2", "[1, 2]")) == List{2, 4});
  CHECK(result(apply("math.gain", "'gain': [2, 3]", "[1, 2]")) == List{2, 6});
  CHECK(result(apply("math.gain", "'gain': [2, 3]", "5")) == List{10, 15});
  apply("math.gain", "'gain': [2, 3]", "[1, 2, 3]").refused({"2 numbers", "3 elements"});
}

TEST_CASE("a bare gain keeps the unit, and one with a unit multiplies it") {
  CHECK(unit(apply("math.gain", "'gain': 2", "'1 m'")) == "m");
  CHECK(unit(apply("math.gain", "'gain': '200 N/m'", "1")).empty());
  const Circuit spring = apply("math.gain", "'gain': '2 N/cm'", "'5 cm'");
  CHECK(result(spring).at(0) == about(10));
  CHECK(unit(spring) == unit(Circuit().constant("y", "'1 N'")));
}

TEST_CASE("add, subtract and multiply work by element, and a scalar stands for each") {
  CHECK(result(combine("math.add", "[1, 2]", "[10, 20]")) == List{11, 22});
  CHECK(result(combine("math.subtract", "1", "[10, 20]")) == List{-9, -19});
  CHECK(result(combine("math.multiply", "[2, 3]", "4")) == List{8, 12});
  combine("math.add", "[1, 2]", "[1, 2, 3]")
      .refused({R"(needs 2 numbers, but "q.out" gives 3 numbers)"});
}

TEST_CASE("a sum needs equal units, and takes the one there is") {
  CHECK(unit(combine("math.add", "'1 m'", "'1 cm'")) == "m");
  CHECK(unit(combine("math.add", "1", "'1 m'")) == "m");
  CHECK(unit(combine("math.subtract", "'1 m'", "1")) == "m");
  combine("math.add", "'1 m'", "'1 kg'").refused({R"(needs the unit m, but "q.out" is in kg)"});
  combine("math.subtract", "'1 rad/s'", "'1 Hz'").refused({"q.out", "rad/s"});
}

TEST_CASE("a product has the product of the units, or none if a factor has none") {
  CHECK(unit(combine("math.multiply", "'2 m/s'", "'3 s'")) == "m");
  CHECK(unit(combine("math.multiply", "'2 m/s'", "3")).empty());
}

TEST_CASE("a frame passes along a chain, and two frames do not mix") {
  const auto chain = [](const char* last_frame) {
    return Circuit()
        .constant("bare", "1")
        .constant("first", "1", "world")
        .constant("last", "1", last_frame)
        .add("sum", "math.add", "", "'a': 'bare.out', 'b': 'first.out'")
        .add("gain", "math.gain", "'gain': 2", "'in': 'sum.out'")
        .add("clamp", "math.clamp", "'max': 9", "'in': 'gain.out'")
        .add("pack", "math.pack", "", "'in': ['clamp.out', 'first.out']")
        .add("y", "math.multiply", "", "'a': 'pack.out', 'b': 'last.out'");
  };
  CHECK(result(chain("world")) == List{4, 1});
  chain("body").refused({"world", "body"});
}

TEST_CASE("a clamp limits each element, on one side or both") {
  CHECK(result(apply("math.clamp", "'min': -1, 'max': [1, 2, 3]", "[-5, 5, 2]")) == List{-1, 2, 2});
  CHECK(result(apply("math.clamp", "'min': 0", "[-5, 1e300]")) == List{0, 1e300});
  CHECK(result(apply("math.clamp", "'max': '50 cm'", "'2 m'")) == List{0.5});
}

TEST_CASE("a clamp refuses limits that are missing, crossed or in another unit") {
  apply("math.clamp", "", "1").refused({R"(give "min", "max" or both)"});
  apply("math.clamp", "'min': [0, 3], 'max': 2", "[1, 1]")
      .refused({R"("min" is above "max" at element 1)"});
  apply("math.clamp", "'max': '1 kg'", "'1 m'").refused({"kg"});
}

TEST_CASE("a dead zone gives 0 inside and has no jump at its edge") {
  CHECK(result(apply("math.dead_zone", "'half_width': 0.5", "[-2, -0.5, 0.25, 0.5, 0.75]")) ==
        List{-1.5, 0, 0, 0, 0.25});
}

TEST_CASE("select chooses the whole signal, or each element") {
  const auto select = [](const char* condition, const char* if_false) {
    return Circuit()
        .constant("c", condition)
        .constant("t", "['1 m', '2 m']")
        .constant("f", if_false)
        .add("y", "math.select", "",
             "'condition': 'c.out', 'if_true': 't.out', 'if_false': 'f.out'");
  };
  CHECK(result(select("1", "7")) == List{1, 2});
  CHECK(result(select("0", "7")) == List{7, 7});
  CHECK(result(select("[0, 1]", "[8, 9]")) == List{8, 2});
  CHECK(unit(select("0", "7")) == "m");
  select("0", "'7 kg'").refused({"f.out", "kg"});
  select("[0, 1, 1]", "7").refused({"c.out"});
}

TEST_CASE("pack joins its wires in order, and keeps only a unit that all have") {
  const auto pack = [](const char* wires) {
    return Circuit()
        .constant("p", "['1 m', '2 m']")
        .constant("q", "'3 m'")
        .constant("r", "'4 s'")
        .add("y", "math.pack", "", std::string("'in': ") + wires);
  };
  CHECK(result(pack("['q.out', 'p.out', 'r.out', 'p.out.0']")) == List{3, 1, 2, 4, 1});
  CHECK(unit(pack("['q.out', 'p.out']")) == "m");
  CHECK(unit(pack("['q.out', 'r.out', 'p.out']")).empty());
  pack("[]").refused({"math.pack"});
}

TEST_CASE("a matrix gain multiplies a column, and has only the unit it is given") {
  CHECK(result(apply("math.matrix_gain", "'gain': [[1, 2], [3, 4], [0, -1]]", "[10, 1]")) ==
        List{12, 34, -1});
  CHECK(result(apply("math.matrix_gain", "'gain': [1, 2]", "[10, 1]")) == List{12});
  CHECK(unit(apply("math.matrix_gain", "'gain': 2", "'1 m'")).empty());
  CHECK(unit(apply("math.matrix_gain", "'gain': 2, 'unit': 'kg'", "'1 m'")) == "kg");
  apply("math.matrix_gain", "'gain': [1, 2]", "[1, 2, 3]").refused({"u.out"});
  apply("math.matrix_gain", "'gain': []", "1").refused({"gain"});
  apply("math.matrix_gain", "'gain': 2, 'unit': 'deg'", "1")
      .refused({R"(this node does not convert; write "rad" in place of "deg")"});
}

TEST_CASE("a table is exact at its points, straight between them and level beyond") {
  const std::string table = "'x': [-1, 0.1, 3], 'y': [0.7, 0.1, -0.3]";
  CHECK(result(apply("math.lookup_table", table, "[-9, -1, 0.1, 3, 9]")) ==
        List{0.7, 0.7, 0.1, -0.3, -0.3});
  CHECK(result(apply("math.lookup_table", table, "1.55")).at(0) == about(-0.1));
  const List beyond =
      result(apply("math.lookup_table", table + ", 'extrapolate': true", "[-2.1, 5.9]"));
  CHECK(beyond.at(0) == about(1.3));
  CHECK(beyond.at(1) == about(-0.7));
}

TEST_CASE("a table of a parabola's points gives the chord at any input") {
  const auto run =
      Circuit()
          .add("u", "source.noise", "'std': 2")
          .add("y", "math.lookup_table",
               "'x': [-3, -2, -1, 0, 1, 2, 3], 'y': [9, 4, 1, 0, 1, 4, 9]", "'in': 'u.out'")
          .run(0.5);
  for (std::size_t i = 0; i < 500; ++i) {
    const double u = std::clamp(run["u"][i], -3.0, 3.0);
    const double left = std::floor(u);
    CHECK(run["y"][i] == about(left * left + (2 * left + 1) * (u - left)));
  }
}

TEST_CASE("a table has only the unit it is given, and its bare numbers are in that") {
  const Circuit servo =
      apply("math.lookup_table", "'x': [0, 1], 'y': [0, 200], 'unit': 'cm'", "0.5");
  CHECK(result(servo) == List{1});
  CHECK(unit(servo) == "m");
  CHECK(unit(apply("math.lookup_table", "'x': [0, 1], 'y': [0, 2]", "'1 m'")).empty());
}

TEST_CASE("a table refuses points that do not pair up or do not rise") {
  apply("math.lookup_table", "'x': [0, 1, 2], 'y': [0, 1]", "0")
      .refused({R"("y" has 2 numbers, but "x" has 3)"});
  apply("math.lookup_table", "'x': [0, 1, 1], 'y': [0, 1, 2]", "0")
      .refused({"element 2 is not above the one before it"});
  apply("math.lookup_table", "'x': [0], 'y': [0]", "0").refused({R"("x")", "at least 2"});
}

TEST_CASE("compare answers for each element, for any or for all") {
  const auto compare = [](const std::string& params) {
    return result(apply("math.compare", "'threshold': 2, " + params, "[1, 2, 3]"));
  };
  CHECK(compare("'relation': '>'") == List{0, 0, 1});
  CHECK(compare("'relation': '>='") == List{0, 1, 1});
  CHECK(compare("'relation': '<'") == List{1, 0, 0});
  CHECK(compare("'relation': '<='") == List{1, 1, 0});
  CHECK(compare("'elements': 'any'") == List{1});
  CHECK(compare("'elements': 'all'") == List{0});
  CHECK(result(apply("math.compare", "'elements': 'all'", "[1, 2]")) == List{1});
  CHECK(result(apply("math.compare", "'elements': 'any'", "[-1, 0]")) == List{0});
}

TEST_CASE("compare counts a NaN, and answers for it as it is told") {
  const auto run =
      Circuit()
          .constant("one", "1")
          .spoil("u", "one.out", 0.001, 0.003)
          .add("plain", "math.compare", "", "'in': 'u.out'")
          .add("alarm", "math.compare", "'threshold': 5, 'if_nan': true", "'in': 'u.out'")
          .run(0.004);
  CHECK(run["plain"] == List{1, 0, 0, 1});
  CHECK(run["alarm"] == List{0, 1, 1, 0});
  CHECK(run.counts.at("plain.nan_inputs") == 2);
}

TEST_CASE("abs and norm keep the unit") {
  CHECK(result(apply("math.abs", "", "[-2, 0, 3]")) == List{2, 0, 3});
  CHECK(result(apply("math.norm", "", "[2, -3, 6]")) == List{7});
  CHECK(unit(apply("math.abs", "", "'-2 m'")) == "m");
  CHECK(unit(apply("math.norm", "", "['3 m', '4 m']")) == "m");
}

}  // namespace
