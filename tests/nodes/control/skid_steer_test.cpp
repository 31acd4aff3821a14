#include <cmath>

#include "tests/support/circuit.hpp"

namespace {

kgtest::List mixed(const char* speed, const char* turn_rate, const char* params) {
  return kgtest::elements(
      kgtest::Circuit()
          .constant("v", speed)
          .constant("w", turn_rate)
          .add("y", "control.skid_steer", params, "'speed': 'v.out', 'turn_rate': 'w.out'")
          .run(0.001),
      "y");
}

TEST_CASE("a skid-steer mixer speeds up the outer side of a turn") {
  CHECK(mixed("1", "2", "'track': 0.5") == kgtest::List{0.5, 1.5});
  CHECK(mixed("0", "-2", "'track': 0.5") == kgtest::List{0.5, -0.5});
  CHECK(mixed("1", "2", "'track': 0.5, 'max_speed': 1.5") == kgtest::List{0.5, 1.5});
}

TEST_CASE("at its limit a skid-steer mixer keeps the radius of the turn") {
  CHECK(mixed("3", "4", "'track': 0.5, 'max_speed': 0.2") == kgtest::List{0.1, 0.2});
  CHECK(mixed("-3", "4", "'track': 0.5, 'max_speed': 0.2") == kgtest::List{-0.2, -0.1});
}

TEST_CASE("a skid-steer mixer passes on a NaN, for a guard to find") {
  const auto run = kgtest::Circuit()
                       .constant("one", "1")
                       .spoil("bad", "one.out", 0, 1)
                       .add("y", "control.skid_steer", "'track': 1, 'max_speed': 0.1",
                            "'speed': 'one.out', 'turn_rate': 'bad.out'")
                       .run(0.001);
  CHECK(std::isnan(run["y.0"].at(0)));
  CHECK(std::isnan(run["y.1"].at(0)));
}

}  // namespace
