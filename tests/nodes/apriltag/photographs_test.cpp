// The detector on real photographs, against what their publishers found.
#include <cmath>
#include <sstream>

#include "tests/nodes/apriltag/tags_rig.hpp"
#include "tests/support/files.hpp"

namespace tags_test {
namespace {

std::string photograph(const std::string& name) {
  return fmt::format("`type`: `source.images`, `params`: {{`folder`: `{}`, `at_end`: `hold`}}",
                     kgtest::data_path("tags/" + name));
}

/// Each line is an id and four corners: "0, (277.9 327.4), ...".
std::vector<std::array<double, 9>> published_tags(const std::string& name) {
  std::string text = kgtest::read_file(kgtest::data_path("tags/" + name));
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == ',' || c == '(' || c == ')'; }, ' ');
  std::istringstream numbers(text);
  std::vector<std::array<double, 9>> all;
  for (std::array<double, 9> row{}; numbers >> row[0]; all.push_back(row)) {
    std::for_each(row.begin() + 1, row.end(), [&](double& number) { numbers >> number; });
  }
  return all;
}

TEST_CASE("two photographs give the published tags, each corner within 0.2 px" *
          doctest::skip(!kgtest::has_data())) {
  for (const auto& entry : {std::pair{"swarmathon/33369213973_9d9bb4cc96_c", 12},
                            std::pair{"swarmathon/34085369442_304b6bafd9_c", 25}}) {
    const std::string name = entry.first;
    const auto published = published_tags(name + ".txt");
    const auto run = look(photograph(name + ".jpg"), "`refine_edges`: false");
    INFO(name, run.messages);
    REQUIRE(published.size() == entry.second);
    REQUIRE(run["count"] == std::vector<double>{static_cast<double>(entry.second)});
    double worst = 0;
    for (const auto& expected : published) {
      double nearest = INFINITY;
      for (int i = 0; i < entry.second; ++i) {
        const Seen tag{run, i};
        double furthest = tag["id"] == expected[0] ? 0 : INFINITY;
        for (int k = 0; k < 8; k += 2) {
          furthest = std::max(furthest, std::hypot(tag.corner(k) - expected[k + 1],
                                                   tag.corner(k + 1) - expected[k + 2]));
        }
        nearest = std::min(nearest, furthest);
      }
      worst = std::max(worst, nearest);
    }
    MESSAGE(name, ": the worst corner is off by ", worst, " px");
    CHECK(worst <= 0.2);
  }
}

TEST_CASE("a tag on a turntable gives the published turn within 5 degrees" *
          doctest::skip(!kgtest::has_data())) {
  // The positions are those that OpenCV's iterative PnP finds from the same corners.
  for (const auto& entry :
       {std::pair{-30, Vec3{0.0049, -0.0343, 0.2067}}, std::pair{0, Vec3{0.0085, -0.0336, 0.2041}},
        std::pair{60, Vec3{0.0145, -0.0352, 0.2100}}}) {
    const auto run =
        look(photograph(fmt::format("turntable/test_image_rotation_{}.png", entry.first)),
             "`size`: 0.065, `camera`: {`width`: 1056, `height`: 792, `centre`: [528, 396],"
             "`focal_length`: [329.8729619143081, 332.94611303946357]}");
    INFO(entry.first, run.messages);
    REQUIRE(run["count"] == std::vector<double>{1});
    const Seen tag{run, 0};
    const Vec3 normal = rotate(tag.orientation(), {0, 0, 1});
    const double turn = -std::atan2(normal[0], normal[2]) / degree;
    const double distance = norm(tag.position() - entry.second);
    MESSAGE(entry.first, " deg: ", turn, " deg, ", 1e3 * distance, " mm from OpenCV's position");
    CHECK(tag["id"] == 76);
    CHECK(tag["has_pose"] == 1);
    CHECK(std::abs(turn - entry.first) <= 5);
    CHECK(distance < 0.001);
  }
}

TEST_CASE("photographs of a chessboard hold no tag" * doctest::skip(!kgtest::has_data())) {
  CHECK(look(photograph("chessboard"), "", "", "", 9)["count"] == std::vector<double>(9, 0));
}

}  // namespace
}  // namespace tags_test
