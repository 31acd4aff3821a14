// The simulated camera against geometry, and the detector on what it renders.
#include <cmath>
#include <kinegraph/random.hpp>

#include "tests/nodes/apriltag/tags_rig.hpp"

namespace tags_test {
namespace {

std::string lens(const std::string& more = "") {
  return "`camera`: {`width`: 400, `height`: 300, `focal_length`: 400" + more + "}";
}

std::string rendered(const std::string& tags, const std::string& more = lens(),
                     const std::string& inputs = "") {
  return fmt::format(
      "`type`: `sensor.tag_camera`, `params`: {{`tags`: [{}], {}}}, `inputs`: {{{}}}", tags, more,
      inputs);
}

std::string tag_at(int id, const Vec3& position, const Vec3& angles = {}, double size = 0.1) {
  return fmt::format("{{`id`: {}, `size`: {}, `position`: [{}], `roll_pitch_yaw`: [{}]}}", id, size,
                     fmt::join(position, ","), fmt::join(angles, ","));
}

std::string quick(const std::string& camera = lens()) {
  return "`corrected_bits`: 0, `min_contrast`: 20, `max_tags`: 4, `size`: 0.1, " + camera;
}

/// The pixels of a 40 x 30 image, in which a metre at a distance of 1 m is 100 px.
std::vector<double> small_image(const std::string& tags, const std::string& more) {
  const auto run =
      look(rendered(tags, "`camera`: {`width`: 40, `height`: 30, `focal_length`: 100}, " + more),
           "`corrected_bits`: 0", "`image`: `source.image`,");
  REQUIRE_MESSAGE(run.status == 0, run.messages);
  std::vector<double> pixels;
  pixels.reserve(1200);
  for (int i = 0; i < 1200; ++i) {
    pixels.push_back(run[fmt::format("image.pixels.{}", i)].at(0));
  }
  return pixels;
}

TEST_CASE("a pixel on a tag's edge has the mean grey of the patch that it covers") {
  // Cells of 2 px, moved right by 0.25 px: the paper starts at 9.75, and the ink at 11.75.
  const std::string look = "`blur`: 1, `grain`: 0, `background`: 100, `black`: 0, `white`: 200";
  const auto front = small_image(tag_at(0, {0.0025, 0, 1}, {}, 0.16), look);
  const auto row = [](const std::vector<double>& pixels, int number) {
    return std::vector<double>(&pixels[40 * number + 9], &pixels[40 * number + 14]);
  };
  CHECK(row(front, 4) == std::vector<double>{100, 100, 100, 100, 100});
  CHECK(row(front, 5) == std::vector<double>{100, 175, 200, 200, 200});
  CHECK(row(front, 7) == std::vector<double>{100, 175, 200, 50, 0});
  const auto back = small_image(tag_at(0, {0.0025, 0, 1}, {0, kg::pi, 0}, 0.16), look);
  CHECK(row(back, 7) == row(front, 5));
  for (const Vec3& unseen : {Vec3{0, 0, -1}, Vec3{5, 0, 1}, Vec3{0, -1e300, 1}, Vec3{0, 0, 0}}) {
    CHECK(small_image(tag_at(0, unseen), look) == std::vector<double>(1200, 100));
  }
}

TEST_CASE("grain has the deviation that is asked for") {
  double sum = 0;
  double squares = 0;
  for (const double pixel : small_image("", "`grain`: 8")) {
    sum += pixel - 120;
    squares += square(pixel - 120);
  }
  CHECK(std::abs(sum / 1200) < 0.8);
  CHECK(std::abs(std::sqrt(squares / 1200) - 8) < 0.6);
}

TEST_CASE("in every family an upright tag's corners are found where the pinhole puts them") {
  for (const std::string family :
       {"tag36h11", "tag25h9", "tag16h5", "tagCircle21h7", "tagCircle49h12", "tagCustom48h12",
        "tagStandard41h12", "tagStandard52h13"}) {
    const std::string both = lens() + ", `family`: `" + family + "`";
    const auto run = look(rendered(tag_at(7, {0.05, -0.02, 0.5}), both), quick(both));
    INFO(family, run.messages);
    REQUIRE(run["count"].at(0) == 1);
    const Seen tag{run, 0};
    CHECK(tag["id"] == 7);
    CHECK(Seen{run, 1}["id"] == -1);
    const std::array<double, 8> corners{200, 174, 280, 174, 280, 94, 200, 94};
    for (int i = 0; i < 8; ++i) {
      CHECK(std::abs(tag.corner(i) - corners.at(i)) < 0.25);
    }
    CHECK(norm(tag.position() - Vec3{0.05, -0.02, 0.5}) < 0.003);
    CHECK(run.trace("count").published.at(0) == 50'000'000);
    CHECK(run.trace("count").measured.at(0) == 0);
  }
}

TEST_CASE("random poses are found again through a pinhole, a distorting lens and a fisheye") {
  kg::Random random(3);
  for (const std::string& camera :
       {lens(), lens(", `centre`: [190, 160], `distortion`: [-0.3, 0.1, 0.002, -0.003]"),
        lens(", `fisheye`: true, `distortion`: [0.05, 0, 0, 0]")}) {
    Vec3 worst{};
    for (int round = 0; round < 20; ++round) {
      const Vec3 position{random.uniform(-0.12, 0.12), random.uniform(-0.06, 0.06),
                          random.uniform(0.45, 0.7)};
      const Vec3 angles{random.uniform(-0.7, 0.7), random.uniform(-0.7, 0.7),
                        random.uniform(-3, 3)};
      const auto run = look(rendered(tag_at(round, position, angles), camera), quick(camera));
      INFO(camera, tag_at(round, position, angles), run.messages);
      REQUIRE(run["count"].at(0) == 1);
      const Seen tag{run, 0};
      const Vec3 turned = roll_pitch_yaw(tag.orientation()) - angles;
      worst = {std::max(worst[0], norm(cross(tag.position(), position)) / norm(tag.position())),
               std::max(worst[1], std::abs(norm(tag.position()) / norm(position) - 1)),
               std::max(worst[2], norm(turned) / degree)};
    }
    MESSAGE(fmt::format("{}: {:.2f} mm sideways, {:.2f}% in distance, {:.2f} deg", camera,
                        1e3 * worst[0], 100 * worst[1], worst[2]));
    CHECK(worst[0] < 0.0005);
    CHECK(worst[1] < 0.01);
    CHECK(worst[2] < 3);
  }
}

TEST_CASE("a far tag's tilt is called ambiguous, and a near one's is not") {
  const auto ambiguous = [](double distance) {
    const std::string camera = fmt::format(
        "`camera`: {{`width`: 400, `height`: 300, `focal_length`: {}}}", 600 * distance);
    const auto run =
        look(rendered(tag_at(1, {0, 0, distance}, {0, 0.5, 0}), camera), quick(camera));
    return Seen{run, 0}["ambiguous"];
  };
  CHECK(ambiguous(0.3) == 0);
  CHECK(ambiguous(30) == 1);
}

TEST_CASE("a named tag has a pose only while it is seen exactly once, and fits") {
  const auto poses = [](const std::string& tags, const std::string& more = "") {
    const auto run =
        look(rendered(tags), quick() + more + ", `tags`: [{`name`: `it`, `id`: 3, `size`: 0.2}]",
             "`z`: `detector.it.position.2`,");
    CHECK(run.counts.contains("detector.poses_missed") == run["z"].empty());
    return run["z"];
  };
  const std::string left = tag_at(3, {-0.1, 0, 0.6});
  const auto alone = poses(left + "," + tag_at(2, {0.1, 0, 0.6}));
  REQUIRE(alone.size() == 1);
  CHECK(std::abs(alone[0] - 1.2) < 0.01);  // It is believed to be twice as large.
  CHECK(poses(left + "," + tag_at(3, {0.1, 0, 0.6})).empty());
  CHECK(poses(tag_at(2, {-0.07, 0, 0.5}) + "," + left).empty());  // The nearer one covers it.
  CHECK(poses(left, ", `min_margin`: 200").empty());
  CHECK(poses(left, ", `max_error`: 1e-9").empty());
}

TEST_CASE("detections come in order, and those past max_tags are counted") {
  const auto run = look(rendered(tag_at(9, {-0.2, 0, 0.7}) + "," + tag_at(4, {0.2, 0, 0.7}) + "," +
                                 tag_at(4, {0, 0, 0.7})),
                        "`max_tags`: 2, `corrected_bits`: 0, `blur`: 0.8");
  CHECK(run["count"].at(0) == 2);
  CHECK(Seen{run, 1}["id"] == 4);
  CHECK(Seen{run, 0}.corner(0) < Seen{run, 1}.corner(0));
  CHECK(Seen{run, 0}["has_pose"] == 0);
  CHECK(run.counts.at("detector.tags_left_out") == 1);
}

TEST_CASE("a camera and a tag move with what carries them") {
  // The crane hangs at [0.2, -0.6]. The camera rides 0.5 m in front of its payload, and looks at
  // it.
  const auto run = look(
      rendered("{`id`: 1, `size`: 0.1, `body`: `cart`, `position`: [0.05, -0.58, 0], "
               "`roll_pitch_yaw`: [`180 deg`, 0, 0]}",
               lens() + ", `mount`: {`position`: [0, 0, 0.5], `roll_pitch_yaw`: [`180 deg`, 0, 0]}",
               "`cart`: `bodies.cart`, `carrier`: `bodies.payload`, `hidden`: `cover.out`"),
      quick(), "",
      "`force`: {`type`: `source.constant`, `params`: {`value`: [0, -9.81]}},"
      "`cover`: {`type`: `source.step`, `params`: {`at`: 0.1}},"
      "`plant`: {`type`: `crane.plant`, `inputs`: {`force`: `force.out`},"
      "  `params`: {`start`: [0.2, -0.6], `cart_mass`: 1, `payload_mass`: 1}},"
      "`bodies`: {`type`: `crane.bodies`, `inputs`: {`state`: `plant.state`}},",
      2);
  INFO(run.messages);
  CHECK(run["count"] == std::vector<double>{1, 0});
  CHECK(norm(Seen{run, 0}.position() - Vec3{0.05, -0.02, 0.5}) < 0.003);
}

TEST_CASE("images of odd sizes, and of noise alone, hold no tag") {
  for (const int side : {16, 17, 33, 101}) {
    for (const int decimate : {1, 2, 3}) {
      const auto run =
          look(rendered("", fmt::format("`grain`: 60, `camera`: {{`width`: {}, `height`: {}, "
                                        "`focal_length`: 50}}",
                                        side * decimate + 1, side * decimate)),
               fmt::format("`corrected_bits`: 0, `decimate`: {}, `blur`: {}", decimate,
                           side == 16 ? 3 : 0));
      CHECK_MESSAGE(run["count"] == std::vector<double>{0}, run.messages);
    }
  }
}

TEST_CASE("a wrong detector or camera is refused with its cause") {
  const std::vector<std::array<std::string, 3>> cases{
      {rendered(""), "`size`: 0.1", R"(poses need the parameter "camera")"},
      {rendered(""), lens() + ", `tags`: [{`name`: `a`, `id`: 1}]",
       R"(the tag "a" needs a "size")"},
      {rendered(""), quick() + ", `tags`: [{`name`: `a`, `id`: 587}]", "ids 0 to 586, and no 587"},
      {rendered(""), quick() + ", `tags`: [{`name`: `a`, `id`: 1}, {`name`: `b`, `id`: 1}]",
       "the id 1 is listed twice"},
      {rendered(""), quick() + ", `tags`: [{`name`: `count`, `id`: 1}]", "is taken"},
      {rendered(""), "`family`: `36h11`", R"(did you mean "tag36h11"?)"},
      {rendered(""), "`family`: `tagStandard52h13`, `corrected_bits`: 2", "at most 1 can be"},
      {rendered(""), "`camera`: {`width`: 640, `height`: 480, `focal_length`: 500}", "400 x 300"},
      {rendered("", "`camera`: {`width`: 99, `height`: 31, `focal_length`: 50}"), "`decimate`: 2",
       "needs 16 pixels"},
      {rendered(tag_at(30, {}), lens() + ", `family`: `tag16h5`"), "", "ids 0 to 29, and no 30"},
      {rendered(tag_at(1, {}, {}, 0)), "", "size"}};
  for (const auto& entry : cases) {
    const auto run = look(entry[0], entry[1]);
    INFO(entry[2], "\n", run.messages);
    CHECK(run.status == 2);
    CHECK(run.says(entry[2]));
  }
}

}  // namespace
}  // namespace tags_test
