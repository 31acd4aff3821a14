#include <bit>
#include <numeric>

#include "nodes/shared/thrusters/allocator.hpp"
#include "tests/nodes/robots/ames/dense.hpp"
#include "tests/nodes/robots/ames/fixtures.hpp"
#include "tests/nodes/robots/ames/runs.hpp"

namespace ames::test {
namespace {

using allocate::Thruster;
using allocate::Wrench;
using Thrusters = std::vector<Thruster>;

Thruster thruster_at(const Vector3& place, const Vector3& direction, double min, double max) {
  Thruster thruster{{}, min, max};
  set_part(thruster.effect, 0, direction);
  set_part(thruster.effect, 3, spatial::cross(place, direction));
  return thruster;
}

Thrusters six_pairs() {
  Thrusters thrusters;
  for (int i = 0; i < 12; ++i) {
    const kg::SinCos a = kg::sincos(i * kg::pi / 3);
    const double side = (i % 2 == 0 ? 1 : -1) * std::sqrt(2.0 / 3);
    const Vector3 direction(-side * a.sin, side * a.cos, std::sqrt(1.0 / 3));
    thrusters.push_back(
        thruster_at({0.3 * a.cos, 0.3 * a.sin, 0}, (i < 6 ? 1 : -1) * direction, 0.25, 5));
  }
  return thrusters;
}

Wrench random_wrench(kg::Random& random, double size) {
  Wrench wrench{};
  set_part(wrench, 0, random_vector(random, size));
  set_part(wrench, 3, random_vector(random, 0.3 * size));
  return wrench;
}

/// Checks the limits, and that the thrusts make the scaled wrench.
void expect_valid(const Thrusters& thrusters, const Wrench& wrench,
                  const allocate::Allocation& found) {
  Wrench made{};
  bool within = found.scale > 0 && found.scale <= 1;
  for (std::size_t i = 0; i < thrusters.size(); ++i) {
    within = within && found.thrusts[i] >= thrusters[i].min && found.thrusts[i] <= thrusters[i].max;
    for (std::size_t k = 0; k < 6; ++k) {
      made[k] += found.thrusts[i] * thrusters[i].effect[k];
    }
  }
  CHECK(within);
  CHECK(largest_difference(column(made), sum(diagonal_matrix(6, 1), column(wrench), found.scale)) <
        1e-7);
}

/// All that thrusters can make is bounded by planes that each run along five of them. This tries
/// every five.
double largest_scale(const Thrusters& thrusters, const Wrench& wrench) {
  double scale = 1;
  for (unsigned chosen = 0; chosen < 1U << thrusters.size(); ++chosen) {
    if (std::popcount(chosen) != 5) {
      continue;
    }
    Dense five;
    for (std::size_t i = 0; i < thrusters.size(); ++i) {
      if ((chosen >> i & 1U) != 0) {
        five.emplace_back(thrusters[i].effect.begin(), thrusters[i].effect.end());
      }
    }
    const Dense along =
        product(inverse(product(five, transposed(five))), product(five, column(wrench)));
    const Dense normal = transposed(sum(column(wrench), product(transposed(five), along), -1));
    double reach = 0;
    for (const Thruster& thruster : thrusters) {
      const double push = product(normal, column(thruster.effect))[0][0];
      reach += std::max(push * thruster.min, push * thruster.max);
    }
    scale = std::min(scale, reach / std::abs(product(normal, column(wrench))[0][0]));
  }
  return scale;
}

/// The thrusts nearest to their minima that make a wrench, by Dykstra's alternating projections.
std::vector<double> nearest_thrusts(const Thrusters& thrusters, const Wrench& wrench) {
  Dense effects;
  std::vector<double> thrusts;
  for (const Thruster& thruster : thrusters) {
    effects.emplace_back(thruster.effect.begin(), thruster.effect.end());
    thrusts.push_back(thruster.min);
  }
  const Dense spread = product(effects, inverse(product(transposed(effects), effects)));
  std::vector<double> owed(thrusts.size());
  for (int round = 0; round < 20000; ++round) {
    Wrench lack = wrench;
    for (std::size_t i = 0; i < 6 * thrusts.size(); ++i) {
      lack[i % 6] -= effects[i / 6][i % 6] * thrusts[i / 6];
    }
    for (std::size_t i = 0; i < thrusts.size(); ++i) {
      const double wanted =
          std::inner_product(lack.begin(), lack.end(), spread[i].begin(), thrusts[i] + owed[i]);
      thrusts[i] = std::clamp(wanted, thrusters[i].min, thrusters[i].max);
      owed[i] = wanted - thrusts[i];
    }
  }
  return thrusts;
}

/// The last one opposes the sum of the others, so together they can make any wrench.
Thrusters random_layout(kg::Random& random, std::size_t count) {
  Thrusters thrusters;
  Thruster last{{}, 0.1, 6};
  while (thrusters.size() + 1 < count) {
    thrusters.push_back(thruster_at(random_vector(random, 0.4),
                                    random_vector(random, 1).normalized(), random.uniform(0, 0.5),
                                    random.uniform(3, 8)));
    for (std::size_t k = 0; k < 6; ++k) {
      last.effect[k] -= thrusters.back().effect[k];
    }
  }
  thrusters.push_back(last);
  return thrusters;
}

TEST_CASE("six opposed pairs have the known thrusts and limits") {
  const allocate::Allocator allocator(six_pairs());
  const allocate::Allocation mild = allocator.allocate({2, -3, 1, 0.1, -0.2, 0.05});
  CHECK(mild.scale == 1);
  expect_digits(mild.thrusts, {0.25, 2.18325042, 0.452178057, 0.25, 1.53305829, 0.435703521,
                               0.767148866, 0.25, 0.25, 1.60499061, 0.25, 0.25});
  const allocate::Allocation hard = allocator.allocate({0, 20, 5, 0, 0, 1});
  CHECK(hard.scale == doctest::Approx(0.461669061).epsilon(1e-9));
  expect_digits(hard.thrusts, {5, 0.25, 0.25, 4.37174798, 0.25, 0.25, 0.25, 1.78252017, 1.15426815,
                               0.25, 1.15426815, 1.78252017});
  const Wrench limits{13.4, 11.6, 16.5, 2.85, 2.47, 6.98};
  for (std::size_t axis = 0; axis < 6; ++axis) {
    for (const double size : {-100.0, 1e300}) {
      Wrench wrench{};
      wrench[axis] = size;
      CHECK(allocator.allocate(wrench).scale * std::abs(size) ==
            doctest::Approx(limits[axis]).epsilon(0.004));
    }
  }
  expect_digits(allocator.allocate({}).thrusts, std::vector(12, 0.25));
  CHECK(allocator.allocate({1e-300, 0, 0, 0, 0, 0}).scale == 1);
}

TEST_CASE("any layout gives as much of a wrench as it can, with the least thrust") {
  kg::Random random(6);
  int saturated = 0;
  for (int round = 0; round < repeats(120); ++round) {
    const Thrusters thrusters = random_layout(random, 7 + round % 5);
    const allocate::Allocator allocator(thrusters);
    REQUIRE(allocator.can_idle());
    Wrench wrench = random_wrench(random, round % 2 == 0 ? 1 : 20);
    const allocate::Allocation found = allocator.allocate(wrench);
    expect_valid(thrusters, wrench, found);
    CHECK(found.scale == doctest::Approx(largest_scale(thrusters, wrench)).epsilon(1e-6).scale(0));
    saturated += found.scale < 1 ? 1 : 0;
    if (round % 4 == 3) {
      for (double& entry : wrench) {
        entry *= 0.5 * found.scale;
      }
      const std::vector<double> nearest = nearest_thrusts(thrusters, wrench);
      CHECK(largest_difference({nearest}, transposed(column(allocator.allocate(wrench).thrusts))) <
            1e-4);
    }
  }
  CHECK(saturated >= repeats(120) / 2);
}

TEST_CASE("twins, near twins and the largest layout do not upset the allocator") {
  kg::Random random(7);
  const allocate::Allocator exact(six_pairs());
  for (const double flaw : {0.0, 1e-14, 1e-11, 1e-9, 1e-7, 1e-6, 1e-5, 1e-4}) {
    Thrusters thrusters;
    for (const Thruster& one : six_pairs()) {
      thrusters.insert(thrusters.end(), 2, {one.effect, one.min / 2, one.max / 2});
    }
    for (Thruster& thruster : thrusters) {
      for (double& entry : thruster.effect) {
        entry += flaw * random.uniform(-1, 1);
      }
    }
    const allocate::Allocator allocator(thrusters);
    for (int round = 0; round < repeats(300); ++round) {
      INFO(flaw, " ", round);
      Wrench wrench = random_wrench(random, 10);
      if (round % 3 == 0) {  // Along an axis, many thrusters saturate at once.
        wrench = {};
        wrench[round / 3 % 6] = random.uniform(-30, 30);
      }
      const allocate::Allocation found = allocator.allocate(wrench);
      expect_valid(thrusters, wrench, found);
      CHECK(std::abs(found.scale / exact.allocate(wrench).scale - 1) < 1e-5 + 50 * flaw);
    }
  }
  const Thrusters many = random_layout(random, allocate::most_thrusters);
  const allocate::Allocator allocator(many);
  for (int round = 0; round < repeats(200); ++round) {
    const Wrench wrench = random_wrench(random, 40);
    expect_valid(many, wrench, allocator.allocate(wrench));
  }
}

kgtest::Outcome allocate_in_graph(const std::string& params, const Sets& sets = {}) {
  return run_text(R"({"kinegraph": 1, "rate": 100, "duration": "10 ms", "nodes": {
      "wrench": {"type": "source.constant", "params": {"value": [0, 0, 0, 0, 0, 0.9]}},
      "gain": {"type": "math.gain", "params": {"gain": 1}, "inputs": {"in": "wrench.out"}},
      "share": {"type": "allocate.thrusters", "inputs": {"wrench": "gain.out"}, "params": {)" +
                      params + R"(}}},
      "outputs": {"thrust": "share.thrust", "scale": "share.scale"}})",
                  sets);
}

/// Two along each axis, which together can turn the body about the next.
const std::string crosswise = R"("max": 4, "thrusters": [
    {"position": [0, 0.5, 0], "direction": [2, 0, 0]}, {"position": [0, -0.5, 0], "direction": [1, 0, 0]},
    {"position": [0, 0, 0.5], "direction": [0, 1, 0]}, {"position": [0, 0, -0.5], "direction": [0, 1, 0]},
    {"position": [0.5, 0, 0], "direction": [0, 0, 1]}, {"position": [-0.5, 0, 0], "direction": [0, 0, 1]})";

TEST_CASE("the allocator's node takes twins, drag and limits of a thruster's own") {
  const kgtest::Outcome paired = passed(allocate_in_graph(crosswise + R"(], "paired": true)"));
  CHECK(paired["thrust.1"][0] == doctest::Approx(0.9));
  CHECK(paired["thrust.6"][0] == doctest::Approx(0.9));
  CHECK(paired["thrust.0"][0] == doctest::Approx(0));

  // The seventh turns the body by its drag alone, and the fifth and sixth cancel its force.
  const kgtest::Outcome dragged = passed(allocate_in_graph(
      crosswise + R"(, {"position": [0, 0, 0], "direction": [0, 0, 1], "drag": 0.1, "max": 2}],
      "paired": true)",
      {"gain.gain=10"}));
  CHECK(dragged["scale"][0] == doctest::Approx((4 + 0.2) / 9));
  CHECK(dragged.counts.at("share.saturated") == 1);

  const kgtest::Outcome infinite =
      allocate_in_graph(crosswise + R"(], "paired": true)",
                        {"wrench.value=[1e300, 0, 0, 0, 0, 0]", "gain.gain=1e300"});
  CHECK(std::isnan(infinite["thrust.3"][0]));
}

TEST_CASE("a layout that cannot make every wrench is refused, with the reason") {
  const auto refused = [](const std::string& params, const char* reason) {
    const kgtest::Outcome outcome = allocate_in_graph(params);
    INFO(outcome.messages);
    CHECK(outcome.status == 2);
    CHECK(outcome.says(reason));
  };
  const std::string back = R"(, {"position": [0, 0, 0], "direction": [-1, -1, -1])";
  CHECK(allocate_in_graph(crosswise + back + "}]").status == 0);
  refused(crosswise + "]",
          "no pure force along -x, force along -y, force along -z, torque about +x");
  refused(crosswise + back + R"(, "max": 1}], "min": 0.9)", "cannot cancel each other's \"min\"");
  refused(crosswise + back + R"(, "min": 4}])",
          "thruster 6 (counted from 0) needs a \"max\" above");
  refused(crosswise + R"(, {"position": [0, 0, 0], "direction": [0, 0, 0]}])", "of no length");
  refused(
      R"("max": 1, "paired": true, "thrusters": [{"position": [1, 0, 0], "direction": [1, 0, 0]}])",
      "it has no pure force along y");
  std::string many = crosswise;
  for (int i = 0; i < 27; ++i) {
    many += back + "}";
  }
  refused(many + "]", "these are 33 thrusters, and the limit is 32");
}

}  // namespace
}  // namespace ames::test
