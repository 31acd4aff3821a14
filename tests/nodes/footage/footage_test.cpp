// Folders of images and video files as sources.
#include <fmt/core.h>

#include <filesystem>
#include <opencv2/imgcodecs.hpp>
#include <opencv2/videoio.hpp>

#include "tests/nodes/vision/rig.hpp"
#include "tests/support/graph.hpp"
#include "tests/support/process.hpp"

namespace vision::test {
namespace {

using Times = std::vector<std::int64_t>;
using Levels = std::vector<double>;

std::string encoded(const std::string& format, const cv::Mat& image) {
  std::vector<kg::Grey> bytes;
  REQUIRE(cv::imencode(format, image, bytes));
  return {bytes.begin(), bytes.end()};
}

std::string flat(int level, const std::string& format = ".png") {
  return encoded(format, cv::Mat(16, 32, CV_8U, level));
}

/// The output is the first pixel of each frame.
std::string player(const std::string& path, const std::string& params, double rate) {
  const bool video = kgtest::contains(path, "clip");
  return fmt::format(R"({{"kinegraph": 1, "rate": {}, "outputs": {{"level": "film.image.pixels.0"}},
    "nodes": {{"film": {{"type": "source.{}", "params": {{"{}": "{}"{}}}}}}}}})",
                     rate, video ? "video" : "images", video ? "file" : "folder", path, params);
}

kgtest::Outcome play(const std::string& path, const std::string& params = "", double rate = 10) {
  return kgtest::run_graph(player(path, params, rate));
}

void write_video(const std::string& path, const char* codec, double rate,
                 const std::vector<cv::Mat>& frames) {
  cv::VideoWriter video(path, cv::CAP_FFMPEG,
                        cv::VideoWriter::fourcc(codec[0], codec[1], codec[2], codec[3]), rate,
                        frames[0].size(), false);
  REQUIRE(video.isOpened());
  for (const cv::Mat& frame : frames) {
    video.write(frame);
  }
}

std::vector<cv::Mat> fade_in(int count) {
  std::vector<cv::Mat> frames;
  frames.reserve(count);
  for (int i = 0; i < count; ++i) {
    frames.emplace_back(48, 64, CV_8U, 20 + 4 * i);
  }
  return frames;
}

TEST_CASE("a folder plays in the order in which people count, and ends the run") {
  const kgtest::TempDir folder;
  folder.write("frame10.PNG", flat(3));
  folder.write("Frame9.bmp", flat(2, ".bmp"));
  folder.write("frame008.pgm", flat(1, ".pgm"));
  folder.write("frame10.25.tif", flat(4, ".tif"));
  folder.write("frame10.5.jpg", flat(5, ".jpg"));
  folder.write("frame11 é.png", encoded(".png", cv::Mat(16, 32, CV_16U, 6 * 256)));
  folder.write("frame12.png", encoded(".png", cv::Mat(16, 32, CV_8UC4, {0, 100, 0, 255})));
  for (const char* other : {"._frame1.png", "Thumbs.db", "notes.txt", "old.png/frame1.png"}) {
    folder.write(other, "no image");
  }
  const kgtest::Outcome outcome = play(folder.path());
  INFO(outcome.messages);
  CHECK(outcome.status == 0);
  REQUIRE(outcome["level"].size() == 7);
  CHECK(Levels(outcome["level"].begin(), outcome["level"].end() - 1) == Levels{1, 2, 3, 4, 5, 6});
  CHECK(std::abs(outcome["level"].back() - 58.7) < 1);  // the luma of that green
  CHECK(outcome.trace("level").measured.back() == 600'000'000);
  CHECK(play(folder.path("Frame9.bmp"))["level"] == Levels{2});
}

TEST_CASE("frames fall due at their own times, and the last that is due wins") {
  const kgtest::TempDir folder;
  for (int i = 0; i < 100; ++i) {
    folder.write(fmt::format("{}.png", i), flat(i));
  }
  const kgtest::Outcome slow = play(folder.path(), R"(, "frame_rate": 4)");
  CHECK(slow["level"].size() == 100);
  CHECK(slow.trace("level").published[1] == 300'000'000);
  CHECK(slow.trace("level").measured[1] == 250'000'000);
  const kgtest::Outcome fast = play(folder.path(), R"(, "frame_rate": 400)");
  CHECK(fast["level"] == Levels{0, 40, 80, 99});
  CHECK(fast.counts.at("film.frames_skipped") == 96);
  const kgtest::Outcome matched = play(folder.path(), R"(, "frame_rate": 29.97)", 29.97);
  CHECK(matched["level"].size() == 100);
  CHECK(matched.trace("level").published == matched.trace("level").measured);
}

TEST_CASE("names can be times, to the nanosecond") {
  const kgtest::TempDir folder;
  folder.write("s/1305031102.175304.png", flat(1));
  folder.write("s/1305031102.3.png", flat(2));
  folder.write("s/1305031103.png", flat(3));
  CHECK(play(folder.path("s"), R"(, "name_unit": "s")").trace("level").measured ==
        Times{0, 124'696'000, 824'696'000});
  folder.write("ns/1403636579763555584.png", flat(1));
  folder.write("ns/1403636579813555457.png", flat(2));
  CHECK(play(folder.path("ns"), R"(, "name_unit": "ns")").trace("level").measured ==
        Times{0, 49'999'873});
  CHECK(play(folder.path("ns"), R"(, "name_unit": "s")").says("5584.png: its name is not a time"));
}

TEST_CASE("the last frame can hold, and playing allocates nothing in the tick") {
  const kgtest::Desk desk;
  for (int i = 0; i < 50; ++i) {
    desk.write(fmt::format("frames/{}.png", i), flat(i));
  }
  desk.write("g.json", player("frames", R"(, "at_end": "hold")", 200));
  const kgtest::Finished run =
      desk.run({"run", "g.json", "--for", "0.5 s", "--count-allocations", "--json"});
  INFO(run.out, run.err);
  CHECK(run.status == 0);
  CHECK(kgtest::contains(run.out, R"("time":0.5,)"));
  CHECK(kgtest::contains(run.out, R"("total":0,)"));
  const auto paced = kgtest::run_graph(player(desk.path("frames"), "", 200), {.realtime = true});
  CHECK(paced["level"] == play(desk.path("frames"))["level"]);
}

TEST_CASE("a bad first image is refused at load, and a later one ends the run; both are named") {
  cv::Mat snow(16, 32, CV_8U);
  cv::randu(snow, 0, 255);
  const std::string jpeg = encoded(".jpg", snow);
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "it is empty"},
      {"<html>", "it is not an image"},
      {encoded(".png", snow).substr(0, 200), "it is not an image, or is damaged"},
      {jpeg.substr(0, jpeg.size() - 50), "this JPEG is cut short"}};
  for (const auto& item : cases) {
    const kgtest::TempDir folder;
    folder.write("2.png", item.first);
    const kgtest::Outcome first = play(folder.path());
    CHECK(first.status == 2);
    CHECK(first.says("2.png: " + item.second));
    folder.write("1.png", flat(1));
    const kgtest::Outcome later = play(folder.path());
    CHECK(later.status == 3);
    CHECK(later["level"] == Levels{1});
    CHECK(later.says("2.png: " + item.second));
  }
  const kgtest::TempDir folder;
  CHECK(play(folder.path()).says("holds no PNG"));
  CHECK(play(folder.path("none")).says("No such file"));
  folder.write("1.png", flat(1));
  folder.write("2.png", encoded(".png", snow.t()));
  CHECK(play(folder.path()).says("2.png: it is 16 x 32, but the first image was 32 x 16"));
  CHECK(play(folder.write("0.png", encoded(".png", cv::Mat(1, 8193, CV_8U, 1))))
            .says("not 8193 x 1"));
}

TEST_CASE("a video gives each frame once, at its time") {
  const kgtest::TempDir folder;
  for (const auto& format : {std::pair("clip.avi", "MJPG"),
                             {"clip.mkv", "FFV1"},
                             {"clip.mp4", "mp4v"},
                             {"clip.mov", "avc1"}}) {
    write_video(folder.path(format.first), format.second, 30, fade_in(50));
    const kgtest::Outcome outcome = play(folder.path(format.first), "", 30);
    INFO(std::string(format.first), outcome.messages);
    CHECK(outcome.status == 0);
    CHECK(outcome.messages.empty());
    REQUIRE(outcome["level"].size() == 50);
    for (int i = 0; i < 50; ++i) {
      CHECK(std::abs(outcome["level"][i] - (20 + 4 * i)) <= 5);
      CHECK(outcome.trace("level").measured[i] == i * 1'000'000'000LL / 30);
    }
  }
  CHECK(play(folder.path("clip.mkv"), "", 10)["level"][2] == 20 + 4 * 6);
  CHECK(play(folder.path("clip.mkv"), R"(, "frame_rate": 5)", 10).trace("level").measured[2] ==
        400'000'000);
}

TEST_CASE("a video that is cut short plays with a warning, and what is none is refused") {
  const kgtest::TempDir folder;
  write_video(folder.path("clip.avi"), "MJPG", 30, fade_in(50));
  const std::string whole = kgtest::read_file(folder.path("clip.avi"));
  const kgtest::Outcome cut =
      play(folder.write("clip2.avi", whole.substr(0, whole.size() * 3 / 4)));
  CHECK(cut.status == 0);
  CHECK(cut.says("of its 50 frames"));
  CHECK(play(folder.write("clip.mp4", "no video")).says("clip.mp4: it is not a video"));
  CHECK(play(folder.path("clip.mkv")).says("clip.mkv: No such file"));
}

TEST_CASE("LEDs in a video are tracked, and the recording replays once the video is gone") {
  const kgtest::Desk desk;
  std::vector<cv::Mat> frames;
  frames.reserve(10);
  const Renderer renderer(640, {.grain = 0}, 0);
  for (int i = 0; i < 10; ++i) {
    frames.push_back(photograph(renderer, Truth({2.5, 0.01 * i, 0}, {0, 0, 0}).pixels()));
  }
  write_video(desk.path("clip.avi"), "MJPG", 50, frames);
  desk.write("g.json", R"({"kinegraph": 1, "rate": 50, "duration": "0.3 s", "nodes": {
    "film": {"type": "source.video", "params": {"file": "clip.avi", "at_end": "hold"}},
    "tracker": {"type": "vision.led_pose", "latency": "10 ms", "inputs": {"image": "film.image"},
      "params": {"camera": {"width": 640, "height": 480, "focal_length": 1350},
        "leds": [[0.13, 0.02, -0.12], [0.06, -0.19, -0.15], [0.16, 0.12, 0.18], [0.01, 0.24, -0.18],
                 [-0.12, -0.26, 0.12]]}}},
    "outputs": {"position": "tracker.pose.position"},
    "checks": [{"signal": "position", "statistic": "final", "near": [2.5, 0.09, 0], "within": 0.002},
               {"signal": "position", "statistic": "count", "near": 10, "within": 0}]})");
  const kgtest::Finished run = desk.run({"run", "g.json", "--record", "run.mcap"});
  INFO(run.out, run.err);
  REQUIRE(run.status == 0);
  std::filesystem::remove(desk.path("clip.avi"));
  CHECK(desk.run({"replay", "run.mcap"}).status == 0);
}

}  // namespace
}  // namespace vision::test
