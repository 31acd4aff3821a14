#include <filesystem>

#include "tests/runtime/embed/refusal.hpp"

TEST_CASE("the harness steps a lag as its closed form says") {
  kg::Harness lag("filter.low_pass", R"({"tau": "100 ms", "initial": 0})",
                  {.inputs = {{"in", 2}}, .rate = 50});
  lag.set("in", {1, -3});
  lag.step();
  const double first = lag.get("out.0");
  lag.step_to(0.22);
  const double left = (1 - first) * std::exp(-2);
  CHECK(lag.get("out.0") == doctest::Approx(1 - left));
  lag.expect("out", {1 - left, -3 * (1 - left)}, 1e-12);
}

TEST_CASE("expect fails on another value, another length, a NaN or no sample") {
  kg::Harness gain("math.gain", R"({"gain": 2})");
  gain.step();
  check_throws([&] { gain.expect("out", 0); }, R"(output "out" has no sample)");
  gain.set("in", 1.5);
  gain.step();
  gain.expect("out", 3.25, 0.25);
  check_throws([&] { gain.expect("out", 3.25, 0.2); }, "is 3, and should be 3.25 within 0.2");
  check_throws([&] { gain.expect("out", {3, 3}); }, "should be 3, 3");
  gain.set("in", NAN);
  gain.step();
  check_throws([&] { gain.expect("out", 0, INFINITY); }, "is nan");
}

TEST_CASE("the harness wires an optional input or a list as the options say") {
  kg::Harness alone("test.probe", "{}", with_probes());
  alone.set("in", 1);
  alone.step();
  CHECK(alone.get("has_other") == 0);
  check_throws([&] { alone.set("other", 1); }, "an optional input must be named in the options");

  kg::Harness pack("math.pack", {}, {.inputs = {{"in_0"}, {"in_1", 2}}});
  pack.set("in_0", 1);
  pack.set("in_1", {2, 3});
  pack.step();
  CHECK(pack.get_all("out") == Numbers{1, 2, 3});
}

TEST_CASE("the harness refuses what a graph would") {
  check_throws([] { kg::Harness("math.gian"); }, R"(did you mean "math.gain"?)");
  check_throws([] { kg::Harness("math.gain", "{gain: 2}"); }, "(text):4:");
  check_throws([] { kg::Harness("filter.low_pass", R"({"tau": "3 kg"})"); }, R"("tau")");
  check_throws([] { kg::Harness("image.grey"); }, "give any input a length or type");
  check_throws([] { kg::Harness("test.thermometer", "{}", with_probes()); }, "is a device");
}

TEST_CASE("a plugin that is named replaces its installed copy, but not a plugin of another name") {
  const Desk desk;
  for (const char* name : {"math.so", "other.so"}) {
    std::filesystem::copy_file(build_path("lib/kinegraph/math.so"), desk.path(name));
  }
  kg::Harness gain("math.gain", R"({"gain": 2})", {.plugins = {desk.path("math.so")}});
  gain.set("in", 4);
  gain.step();
  gain.expect("out", 8);
  check_throws([&] { kg::Harness("math.gain", {}, {.plugins = {desk.path("other.so")}}); },
               "clashes");
  const Words both{desk.path("math.so"), build_path("lib/kinegraph/math.so")};
  check_throws([&] { kg::Harness("math.gain", {}, {.plugins = both}); }, "clashes");
}
