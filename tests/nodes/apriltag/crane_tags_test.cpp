// The crane with images in its loop.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "tests/nodes/apriltag/tags_rig.hpp"
#include "tests/support/process.hpp"

namespace crane_tags_test {
namespace {

/// The sanitizers see one whole run anyway, as that of a shipped graph.
#ifdef __SANITIZE_ADDRESS__
constexpr bool short_runs_only = true;
#else
constexpr bool short_runs_only = false;
#endif

std::string scenario() { return kgtest::source_path("graphs/crane/scenarios/tags.json"); }

kgtest::Outcome run(const std::vector<std::string>& sets, double seconds = 0) {
  return kgtest::run_file(scenario(), {.seconds = seconds, .sets = sets, .seed = 5});
}

TEST_CASE("the camera learns the encoders' drift, also after the reference tag is covered" *
          doctest::skip(short_runs_only)) {
  const auto outcome = run({"slip=-0.05", "creep=-2 mm/s", "mass_error=-0.1", "hide=[1,0,0]"});
  CHECK_MESSAGE(outcome.status == 0, outcome.messages);
  CHECK(std::abs(outcome["drift.0"].back() - (-0.05 * 0.88 - 0.002 * 25)) < 0.002);
  CHECK(std::abs(outcome["drift.1"].back() - -0.002 * 25) < 0.002);
}

TEST_CASE("without the correction the crane misses its goal by the drift" *
          doctest::skip(short_runs_only)) {
  const auto outcome = run({"correct=false"});
  CHECK(outcome.status == 1);
  CHECK(std::abs(outcome["payload.0"].back() - (0.88 - 0.025) / 1.03) < 0.003);
  CHECK(std::abs(outcome["payload.1"].back() - (-0.72 + 0.025 / 1.03)) < 0.003);
}

TEST_CASE("a moving tag that is lost trips the crane, and its brakes hold it") {
  for (const char* hide : {"hide=[0,1,0]", "hide=[0,0,1]"}) {
    const auto outcome = run({hide, "hide_at=1.5 s"}, 3);
    CHECK(outcome.status == 3);
    CHECK_MESSAGE(outcome.says("1.701"), outcome.messages);
    const std::vector<double>& height = outcome["payload.1"];
    CHECK(std::abs(height.back() - height.at(2000)) < 0.002);
  }
}

TEST_CASE("a camera that cannot be trusted from the start trips the crane") {
  for (const char* fault :
       {"hide=[1,0,0]", "sensing.tag_size=10 cm", "sensing.reference_position=[0.44,-0.2,-0.08]"}) {
    const auto outcome = run({fault, "hide_at=0"}, 1.5);
    INFO(std::string(fault), outcome.messages);
    CHECK(outcome.status == 3);
    CHECK(outcome.says("sensing.stop"));
    CHECK(std::abs(outcome["payload.1"].back() + 0.72) < 0.04);
  }
}

TEST_CASE("three tags give the crane's state, also in the frame after the camera is knocked") {
  const std::string camera = "`camera`: {`width`: 640, `height`: 480, `focal_length`: 560}";
  const std::string reference =
      "`position`: [0.44, -0.15, -0.08], `roll_pitch_yaw`: [2.6, 0.4, 0.3]";
  // A cable of 0.5 m, at atan(0.3 / 0.4) from a cart at 0.1 m.
  const auto outcome = tags_test::look(
      "`type`: `sensor.tag_camera`, `inputs`: {`carrier`: `stand.out`}, `params`: {" + camera +
          ", `mount`: {`roll_pitch_yaw`: [`180 deg`, -0.3, 0]}, `tags`: ["
          "{`id`: 1, `size`: 0.07, `position`: [0.1, 0, 0.03], `roll_pitch_yaw`: [`180 deg`, 0, "
          "0]},"
          "{`id`: 2, `size`: 0.07, `position`: [0.4, -0.4, 0.03], `roll_pitch_yaw`: [`180 deg`, 0, "
          "1]},"
          "{`id`: 0, `size`: 0.14, " +
          reference + "}]}",
      camera +
          ", `size`: 0.07, `min_contrast`: 20, `corrected_bits`: 0, `max_tags`: 1, `tags`: "
          "[{`name`: "
          "`fixed`, `id`: 0, `size`: 0.14}, {`name`: `cart`, `id`: 1}, {`name`: `end`, `id`: 2}]",
      "`x`: `seen.cart_position`, `l`: `seen.cable_length`, `swing`: `seen.swing`,",
      "`knock`: {`type`: `source.step`,"
      "  `params`: {`at`: 0.5, `before`: [0.05, -0.3, 1.1], `after`: [0.058, -0.3, 1.12]}},"
      "`stand`: {`type`: `math.pose`, `inputs`: {`position`: `knock.out`}},"
      "`seen`: {`type`: `crane.tag_state`, `trigger`: `cart`, `inputs`: {`reference`:"
      "  `detector.fixed`, `cart`: `detector.cart`, `payload`: `detector.end`},"
      "  `params`: {`depth`: 0.03, `reference_tag`: {" +
          reference + "}}},",
      8);
  REQUIRE_MESSAGE(outcome["x"].size() == 8, outcome.messages);
  for (std::size_t i = 0; i < 8; ++i) {
    CHECK(std::abs(outcome["x"][i] - 0.1) < 0.002);
    CHECK(std::abs(outcome["l"][i] - 0.5) < 0.002);
    CHECK(std::abs(outcome["swing"][i] - std::atan(0.75)) < 0.005);
  }
}

TEST_CASE("a run with images in the loop replays exactly from a recording that holds none") {
  const kgtest::Desk desk;
  desk.run({"run", scenario(), "--for", "1s", "--record", "run.mcap", "--snapshot-every", "0",
            "--record-signals", "none"});
  CHECK(desk.read("run.mcap").size() < 640 * 480);
  const kgtest::Finished same = desk.run({"replay", "run.mcap"});
  CHECK_MESSAGE(same.status == 0, same.out, same.err);
  CHECK(desk.run({"replay", "run.mcap", "--set", "sensing.tau=1 s"}).status == 1);
}

}  // namespace
}  // namespace crane_tags_test
