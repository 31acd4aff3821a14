// Calibration files, as OpenCV, ROS, Python and editors write them.
#include "nodes/shared/camera/calibration.hpp"

#include <string>

#include "tests/nodes/vision/rig.hpp"
#include "tests/support/encode.hpp"
#include "tests/support/process.hpp"

namespace vision::test {
namespace {

const std::string ros_file = R"(image_width: 640
image_height: 480
camera_name: narrow_stereo/left
camera_matrix:
  rows: 3
  cols: 3
  data: [1340, 0, 330, 0, 1360, 231, 0, 0, 1]
distortion_model: plumb_bob
distortion_coefficients:
  rows: 1
  cols: 5
  data: [-0.6, 0.3, 2e-03, -1.0e-3, 0]
projection_matrix:
  rows: 3
  cols: 4
  data: [1300, 0, 331, 0, 0, 1300, 230, 0, 0, 0, 1, 0]
)";

std::string with_all(std::string text, const std::string& from, const std::string& to) {
  REQUIRE(kgtest::contains(text, from));
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

void check_is_barrel(const std::string& text) {
  INFO(text);
  const camera::Intrinsics read = camera::read_calibration(text);
  CHECK(read.width == 640);
  CHECK(read.height == 480);
  CHECK(cv::norm(matrix_of(read) - matrix_of(barrel)) == 0);
  CHECK(read.distortion == barrel.distortion);
  CHECK_FALSE(read.fisheye);
}

void check_refused(const std::string& text, const std::string& cause) {
  std::string said = "nothing";
  try {
    camera::read_calibration(text);
  } catch (const camera::Error& error) {
    said = std::to_string(error.line) + ": " + error.what();
  }
  INFO(text.substr(0, 600), "\nsaid ", said, "\nnot ", cause);
  CHECK(kgtest::contains(said, cause));
}

TEST_CASE("what OpenCV writes as YAML, XML or JSON is read back") {
  for (const char* format : {".yml", ".xml", ".json"}) {
    cv::FileStorage file(format, cv::FileStorage::WRITE | cv::FileStorage::MEMORY);
    file << "calibration_time"
         << "Mon 21 Dec [noon]";
    file << "image_width" << 640 << "image_height" << 480;
    file.writeComment("flags: +fix_aspectRatio");
    file << "camera_matrix" << cv::Mat(matrix_of(barrel));
    file << "distortion_coefficients" << cv::Mat(cv::Vec<double, 5>(barrel.distortion.data()));
    check_is_barrel(file.releaseAndGetString());
  }
}

TEST_CASE("ROS's files and messages, and Python's dumps, are read") {
  check_is_barrel(ros_file);
  check_is_barrel(R"(header: 
  seq: 7
  stamp: 
    secs: 1585866235
    nsecs:  12411371
  frame_id: "camera"
height: 480
width: 640
distortion_model: "plumb_bob"
D: [-0.6, 0.3, 0.002, -0.001, 0.0]
K: [1340.0, 0.0, 330.0, 0.0, 1360.0, 231.0, 0.0, 0.0, 1.0]
binning_x: 0
roi: 
  x_offset: 0
  height: 0
  width: 0
  do_rectify: False
---
height: 1
)");
  check_is_barrel(R"(camera_matrix:
- - 1340.0
  - 0.0
  - 330.0
- - 0.0
  - 1360.0
  - 231.0
- - 0.0
  - 0.0
  - 1.0
dist_coeff:
- - -0.6
  - 0.3
  - 0.002
  - -0.001
image_size:
- 640
- 480
)");
  check_is_barrel(R"({"mtx": [[1340.0, 0.0, 330.0], [0.0, 1360.0, 231.0], [0.0, 0.0, 1.0]],
    "dist": [[-0.6, 0.3, 2e-03, -0.001, 0.0]], "resolution": [640, 480], "fisheye": false,
    "name": "cam\u00e9ra \"null\" \\", "rvecs": null, "errors": [NaN, -Infinity]})");
  check_is_barrel("taken: 2026-12-21 17:30:00\nnote: 2nd o'clock  # try\nlens:\n" + ros_file +
                  "by:");
}

TEST_CASE("a calibration survives what editors do to a file") {
  check_is_barrel(with_all(ros_file, "\n", "\r\n"));
  check_is_barrel(with_all(ros_file, "\n", "\r"));
  check_is_barrel(with_all(ros_file, "  ", "\t"));
  check_is_barrel("\xEF\xBB\xBF%YAML 1.2\n---\n# the left camera's [old] lens\n\n" + ros_file +
                  "...\n");
  check_is_barrel(ros_file.substr(0, ros_file.size() - 1));
  check_is_barrel(with_all(ros_file, "640", "640  # px"));
  check_is_barrel(with_all(ros_file, "plumb_bob", "plumb_bob  # or equidistant"));
  const std::u16string wide = u"\uFEFF" + std::u16string(ros_file.begin(), ros_file.end());
  check_is_barrel(kgtest::encode<char16_t>(wide, kgtest::ByteOrder::little));
}

TEST_CASE("a fisheye is told by the file, or by the caller") {
  const std::string four = with_all(with_all(ros_file, "cols: 5", "cols: 4"), "e-3, 0]", "e-3]");
  CHECK(camera::read_calibration(with_all(four, "plumb_bob", "equidistant")).fisheye);
  CHECK(camera::read_calibration(four + "fisheye_model: 1\n").fisheye);
  CHECK(camera::read_calibration(four + "fisheye: Yes\n").fisheye);
  CHECK_FALSE(camera::read_calibration(four + "fisheye: false\n").fisheye);
  check_refused(four + "fisheye: maybe\n", R"("fisheye" must be true or false)");
  CHECK(camera::read_calibration(four, true).fisheye);
  CHECK_FALSE(camera::read_calibration(four + "fisheye_model: 0\n").fisheye);
}

TEST_CASE("a calibration that is wrong is refused with its cause") {
  check_refused(" \n", "it is empty");
  check_refused("\x89PNG\r\n", "UTF-8");
  check_refused("name: left\n", R"(no "camera_matrix")");
  check_refused("- 1\n- 2\n", R"(no "camera_matrix")");
  check_refused(with_all(ros_file, "1340, 0,", "1340 0,"), "7: it cannot be read as YAML");
  check_refused("\n{\"K\": [1,\n 2 3]}", "3: it cannot be read as JSON");
  check_refused("<opencv_storage>\n<K>1</D>\n</opencv_storage>", "2: it cannot be read as XML");
  check_refused(with_all(ros_file, "1340, 0,", "1340,"), R"(not its "rows" times its "cols")");
  check_refused(with_all(ros_file, "1340", "wide"), R"(must hold numbers, not "wide")");
  check_refused(with_all(ros_file, "1340", ".Nan"), "not finite");
  check_refused(with_all(with_all(ros_file, "1340", "0"), "1360", "0"), "has not been calibrated");
  check_refused(with_all(ros_file, "330, 0, 1360, 231, 0, 0", "0, 0, 1360, 0, 330, 231"),
                "row by row");
  check_refused(with_all(ros_file, "plumb_bob", "equidistant"), "a fisheye has 4");
  check_refused(with_all(ros_file, "plumb_bob", "omni"), R"(is "omni")");
  check_refused(with_all(ros_file, "distortion_coefficients", "lens"), "give 4 zeros");
  check_refused(with_all(ros_file, "640", "64000"), "from 1 to 8192");
  check_refused(R"({"K": [1, null]})", R"(must hold numbers, not "null")");
  check_refused(with_all(ros_file, "640", "640 px"), R"(must hold numbers, not "640 px")");
  check_refused("  a: 1\nb:\n- 1\n", "2: it cannot be read as YAML");
  const std::string untyped = "ICAgICAgICAgICAgICAgICAgICAgICAgAAAAAAAA";  // 24 spaces, then zeros
  check_refused("a: 1\nK: !!binary |\n  " + untyped, "2: its base64 data");
  check_refused(R"({"K": "$base64$)" + untyped + "\"}", "1: its base64 data");
  check_refused(R"(<opencv_storage><K type_id="binary">)" + untyped + "</K></opencv_storage>",
                "1: its base64 data");
  check_refused(ros_file + "binning_x: 2\n", "binning");
  check_refused(ros_file + "ImageWidth: 320\n", "given twice");
  check_refused("K: " + std::string(100000, '['), "nested more than 100");
  check_refused("K: " + with_all(std::string(100000, '['), "[", R"(["]", )"),
                "nested more than 100");
  check_refused(std::string((16 << 20) + 1, ' '), "larger than 16 MiB");
}

TEST_CASE("a damaged calibration is read or refused, and nothing worse") {
  kg::Random random(2);
  int refused = 0;
  for (int round = 0; round < 2000; ++round) {
    std::string text = ros_file;
    const std::string_view letters = "[]{}:,-#\"'!&*|<>% \n0e.";
    for (int change = 0; change < 3; ++change) {
      text[random.below(text.size())] = letters[random.below(letters.size())];
    }
    text.resize(round % 4 == 0 ? random.below(text.size()) : text.size());
    try {
      const double focal_length = camera::read_calibration(text).fx;
      CHECK(focal_length > 0);
    } catch (const camera::Error&) {
      ++refused;
    }
  }
  CHECK(refused > 1000);
}

}  // namespace
}  // namespace vision::test
