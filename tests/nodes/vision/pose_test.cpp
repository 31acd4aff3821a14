// From blobs to a pose: the fit, its covariance, and labelling with nothing known.
#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include "nodes/shared/camera/calibration.hpp"
#include "nodes/vision/labelling.hpp"
#include "tests/nodes/vision/rig.hpp"
#include "tests/support/files.hpp"

namespace vision::test {
namespace {

const SearchRules usual_search{5, 15, 0.4, 0.8};

Labels in_order(std::size_t count) {
  Labels labels;
  for (std::size_t i = 0; i < count; ++i) {
    labels.blob[i] = static_cast<std::uint8_t>(i);
  }
  return labels;
}

spatial::Pose pose_of(const Marker& marker, const Truth& truth) {
  const cv::Vec3d turn = turn_of(optical_from_camera * truth.rotation);
  const cv::Vec3d shift = optical_from_camera * truth.position;
  return marker.from_opencv({turn[0], turn[1], turn[2]}, {shift[0], shift[1], shift[2]});
}

std::vector<Vec2> shuffled(std::vector<Vec2> blobs, kg::Random& random) {
  for (std::size_t i = blobs.size(); i > 1; --i) {
    std::swap(blobs[i - 1], blobs[random.below(i)]);
  }
  return blobs;
}

TEST_CASE("a known pose gives known pixels, and those give the pose back") {
  const Marker marker = marker_with(ideal);
  const Truth truth({2.5, 0.1, -0.05}, {0.1, -0.2, 0.3});
  const std::vector<Vec2> known{{229.826781, 310.846998},
                                {339.470587, 343.296796},
                                {198.260466, 151.161010},
                                {123.649674, 349.159398},
                                {429.065580, 229.724043}};
  const Pixels pixels = marker.project(pose_of(marker, truth));
  for (std::size_t i = 0; i < 5; ++i) {
    CHECK(distance(pixels[i].value(), known[i]) < 1e-6);
  }
  const Fit fit = search(marker, known, usual_search).value();
  CHECK(fit.labels.blob == in_order(5).blob);
  CHECK(cv::norm(truth.error_of(fit.pose)) < 2e-8);
}

TEST_CASE("at 2.5 m the pose deviates by 2 mm in depth, 0.2 mm across and 1 to 2 mrad") {
  const Marker marker = marker_with(ideal);
  const Truth truth({2.5, 0, 0}, {0, 0, 0});
  const Fit fit = marker.fit(pose_of(marker, truth), in_order(5), truth.pixels()).value();
  const std::array<double, 6> known{1.9916, 0.2136, 0.1952, 0.7680, 1.8676, 2.1054};
  for (std::size_t i = 0; i < 6; ++i) {
    CHECK(std::abs(200 * std::sqrt(fit.covariance[7 * i]) - known[i]) < 1e-4);
  }
}

TEST_CASE("the fit is the one that cv::solvePnP finds from the same guess") {
  kg::Random random(6);
  for (int round = 0; round < 200; ++round) {
    const camera::Intrinsics& lens = round % 2 == 0 ? ideal : barrel;
    const Marker marker = marker_with(lens);
    const std::size_t count = round % 4 < 2 ? 5 : 4;
    const Truth truth = random_truth(random);
    const std::vector<Vec2> blobs = jittered(truth.pixels(lens), random);
    Truth seed = truth;
    seed.position += cv::Vec3d(0.03, -0.02, 0.02);
    seed.rotation = rotation_by({0.02, -0.03, 0.02}) * seed.rotation;
    const Fit fit = marker.fit(pose_of(marker, seed), in_order(count), blobs).value();

    std::vector<cv::Vec3d> points;
    std::vector<cv::Vec2d> pixels;
    for (std::size_t i = 0; i < count; ++i) {
      points.emplace_back(five_leds[i].data());
      pixels.emplace_back(blobs[i].data());
    }
    cv::Vec3d turn = turn_of(optical_from_camera * seed.rotation);
    cv::Vec3d shift = optical_from_camera * seed.position;
    cv::solvePnP(points, pixels, matrix_of(lens), lens.distortion, turn, shift, true);
    Truth theirs = truth;
    theirs.position = optical_from_camera.t() * shift;
    theirs.rotation = optical_from_camera.t() * rotation_by(turn);
    CHECK(cv::norm(theirs.error_of(fit.pose)) < 1e-6);
  }
}

TEST_CASE("the covariance is that of the errors") {
  kg::Random random(7);
  const Marker marker = marker_with(barrel);
  for (const std::size_t count : {5, 4}) {
    double sum = 0;
    for (int round = 0; round < 1000; ++round) {
      const Truth truth = random_truth(random);
      const Fit fit =
          marker
              .fit(pose_of(marker, truth), in_order(count), jittered(truth.pixels(barrel), random))
              .value();
      const cv::Vec6d error = truth.error_of(fit.pose);
      sum += error.dot((0.04 * cv::Matx66d(fit.covariance.data())).inv() * error);
    }
    CHECK(std::abs(sum / 1000 - 6) < 0.35);  // 3 deviations of the mean of chi-squared
  }
}

TEST_CASE("unlabelled blobs give the right pose at any attitude, among up to three strays") {
  kg::Random random(8);
  const Marker marker = marker_with(barrel);
  const std::array<int, 4> rounds{400, 100, 30, 15};
  for (std::size_t strays = 0; strays < rounds.size(); ++strays) {
    int found = 0;
    for (int round = 0; round < rounds[strays]; ++round) {
      const Truth truth = random_truth(random, round % 2 == 0 ? 20 * degree : kg::pi);
      std::vector<Vec2> blobs = jittered(truth.pixels(barrel), random);
      std::generate_n(std::back_inserter(blobs), strays, [&] { return anywhere(random); });
      if (const auto fit = search(marker, shuffled(blobs, random), usual_search)) {
        CHECK(truth.is_near(fit->pose));
        ++found;
      }
    }
    MESSAGE(strays, " strays: labelled ", found, " of ", rounds[strays]);
    CHECK(found >= 0.98 * rounds[strays] - 1);
  }
}

TEST_CASE("four LEDs give no start, nor do four and a stray, nor five strays") {
  kg::Random random(9);
  const Marker marker = marker_with(ideal);
  for (int round = 0; round < 100; ++round) {
    const std::vector<Vec2> leds =
        shuffled(jittered(random_truth(random).pixels(), random), random);
    std::vector<Vec2> blobs(leds.begin(), leds.end() - 1);
    CHECK_FALSE(search(marker, blobs, usual_search));
    blobs.push_back(anywhere(random));
    CHECK_FALSE(search(marker, shuffled(blobs, random), usual_search));
    std::generate(blobs.begin(), blobs.end(), [&] { return anywhere(random); });
    CHECK_FALSE(search(marker, blobs, usual_search));
  }
  CHECK_FALSE(search(marker, std::vector<Vec2>(5, {100, 100}), usual_search));
  CHECK_FALSE(search(marker, std::vector<Vec2>{{10, 9}, {50, 9}, {90, 9}, {200, 9}, {400, 9}},
                     usual_search));
}

// The figures of docs/vision.md. It takes half a minute, so it runs only with --no-skip.
TEST_CASE("survey: how often labelling succeeds, and how often it errs" * doctest::skip()) {
  kg::Random random(11);
  const Marker marker = marker_with(ideal);
  struct Scene {
    std::size_t leds;
    std::size_t strays;
    int rounds;
  };
  for (const Scene& scene :
       {Scene{5, 0, 2000}, {5, 1, 500}, {5, 3, 200}, {4, 1, 5000}, {4, 2, 1500}, {4, 4, 300}}) {
    int right = 0;
    int right_by_second = 0;
    int wrong = 0;
    for (int round = 0; round < scene.rounds; ++round) {
      const Truth truth = random_truth(random);
      std::vector<Vec2> blobs = shuffled(jittered(truth.pixels(), random), random);
      blobs.resize(scene.leds);
      std::generate_n(std::back_inserter(blobs), scene.strays, [&] { return anywhere(random); });
      blobs = shuffled(blobs, random);
      std::optional<Fit> fit = search(marker, blobs, usual_search);
      right += fit && truth.is_near(fit->pose) ? 1 : 0;
      fit = fit || scene.leds < 5 ? fit : search(marker, blobs, usual_search, 1);
      right_by_second += fit && truth.is_near(fit->pose) ? 1 : 0;
      wrong += fit && !truth.is_near(fit->pose) ? 1 : 0;
    }
    MESSAGE(scene.leds, " LEDs, ", scene.strays, " strays: of ", scene.rounds, ", right ", right,
            ", by the second image ", right_by_second, ", wrong ", wrong);
    CHECK(wrong <= (scene.leds == 5 ? 0 : scene.rounds / 100));
  }
}

TEST_CASE("two labellings that both fit give no pose") {
  const Marker marker = marker_with(ideal);
  std::vector<Vec2> twins = Truth({4, 0.5, 0}, {0, 0, 0.1}).pixels();
  REQUIRE(search(marker, twins, usual_search));
  for (const Vec2& pixel : Truth({4, -0.5, 0}, {0.3, 0, 0}).pixels()) {
    twins.push_back(pixel);
  }
  CHECK_FALSE(search(marker, twins, usual_search));

  std::vector<Vec3> pyramid{
      {0, 0.2, 0.1}, {0, -0.2, 0.1}, {0, -0.2, -0.1}, {0, 0.2, -0.1}, {-0.2, 0, 0}};
  const Truth truth({2.5, 0, 0}, {0.1, 0.2, 0.1});
  for (const bool symmetric : {true, false}) {
    const Marker other(camera::Camera(ideal), pyramid, Axes::x_forward);
    CHECK(looks_alike(other) == symmetric);
    CHECK(search(other, truth.pixels(ideal, pyramid), usual_search).has_value() != symmetric);
    pyramid[4][1] = 0.06;
  }
}

TEST_CASE("a marker of seven LEDs can start from any six") {
  kg::Random random(10);
  std::vector<Vec3> seven = five_leds;
  seven.insert(seven.end(), {{-0.1, 0.21, 0.03}, {0.05, -0.07, 0.2}});
  const Marker marker(camera::Camera(ideal), seven, Axes::x_forward);
  for (int gone = 0; gone < 7; ++gone) {
    const Truth truth = random_truth(random);
    std::vector<Vec2> blobs = jittered(truth.pixels(ideal, seven), random);
    blobs[gone] = anywhere(random);
    const Fit fit = search(marker, shuffled(blobs, random), {6, 15, 0.4, 0.8}).value();
    CHECK(truth.is_near(fit.pose));
    CHECK_FALSE(fit.labels.blob[gone]);
  }
}

TEST_CASE("real photographs of a chessboard give their published poses" *
          doctest::skip(!kgtest::has_data())) {
  const std::string file = kgtest::data_path("tags/chessboard/left_intrinsics.yml");
  const camera::Intrinsics lens = camera::read_calibration(kgtest::read_file(file));
  CHECK(std::abs(lens.fx - 535.916) < 0.001);
  CHECK(std::abs(lens.cy - 235.571) < 0.001);
  const cv::Mat published =
      cv::FileStorage(file, cv::FileStorage::READ)["extrinsic_parameters"].mat();
  const std::array<int, 12> chosen{0, 3, 5, 8, 18, 22, 31, 35, 45, 48, 50, 53};
  std::vector<Vec3> corners;
  corners.reserve(chosen.size());
  for (const int corner : chosen) {
    const int row = corner / 9;
    corners.push_back({0.025 * (corner % 9), 0.025 * row, 0});
  }
  const Marker board(camera::Camera(lens), corners, Axes::z_forward);
  // The second photograph fits its own calibration only to 1.2 px.
  for (const int view : {0, 2, 3, 4, 5, 6, 7, 8}) {
    const cv::Mat photo =
        cv::imread(kgtest::data_path("tags/chessboard/left0" + std::to_string(view + 1) + ".jpg"),
                   cv::IMREAD_GRAYSCALE);
    std::vector<cv::Point2f> found;
    REQUIRE(cv::findChessboardCorners(photo, {9, 6}, found));
    cv::cornerSubPix(photo, found, {11, 11}, {-1, -1}, {3, 30, 0.01});
    std::vector<Vec2> blobs;
    blobs.reserve(chosen.size());
    for (const int corner : chosen) {
      blobs.push_back({found[corner].x, found[corner].y});
    }
    const auto* row = published.ptr<double>(view);
    Truth truth(cv::Vec3d(row + 3), {});
    truth.rotation = rotation_by(cv::Vec3d(row));
    const spatial::Pose seed = board.from_opencv({row[0] + 0.1, row[1] - 0.1, row[2]},
                                                 {row[3] + 0.02, row[4], row[5] + 0.05});
    const cv::Vec6d error = truth.error_of(board.fit(seed, in_order(12), blobs).value().pose);
    INFO(view);
    CHECK(cv::norm(cv::Vec3d(&error[0])) < 0.001);
    CHECK(cv::norm(cv::Vec3d(&error[3])) < 0.3 * degree);
  }
}

}  // namespace
}  // namespace vision::test
