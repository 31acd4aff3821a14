// Cameras' calibration files. OpenCV parses them once kinegraph has mended their dialects.
#include "nodes/shared/camera/calibration.hpp"

#include <cmath>
#include <opencv2/core.hpp>

#include "tests/fuzz/target.hpp"

namespace fuzz::calibrations {

bool check(std::string_view input) {
  try {
    const camera::Intrinsics k = camera::read_calibration(input);
    expect(k.fx > 0 && k.fy > 0, "the focal lengths are above 0");
    for (const double number : {k.fx, k.fy, k.cx, k.cy, k.skew}) {
      expect(std::isfinite(number), "the matrix is finite");
    }
    for (const double number : k.distortion) {
      expect(std::isfinite(number), "the distortion is finite");
    }
    return true;
  } catch (const camera::Error& error) {
    expect(*error.what() != 0, "a refusal gives its cause");  // The runtime escapes it.
    return false;
  }
}

std::string written_by_opencv(const char* format) {
  cv::FileStorage file(format, cv::FileStorage::WRITE_BASE64 | cv::FileStorage::MEMORY);
  file << "K" << cv::Mat(cv::Matx33f(500, 0, 320, 0, 500, 240, 0, 0, 1));
  file << "D" << cv::Mat(cv::Vec4f(0.5, 0, 0, 0));
  return file.releaseAndGetString();
}

Inputs seeds() {
  const std::string yaml =
      "%YAML:1.0\n---\ndate: 2024-01-01\nimage_width: 640\nimage_height: 480\n"
      "camera_matrix: !!opencv-matrix\n  rows: 3\n  cols: 3\n  dt: d\n"
      "  data: [500., 0, 320, 0, 500, 240, 0, 0, 1]\n"
      "distortion_model: plumb_bob # note\nD:\n- 0.1\n- 0\n- 0\n- 0\n- 0\nname:\n";
  const std::string json = R"({"K": [[500, 0, 320], [0, 500, 240], [0, 0, 1]], "D": [0, 0, 0, 0],
                               "a": NaN, "b": "\u00e9"})";
  const std::string xml =
      "<opencv_storage><!-- note --><camera_matrix type_id=\"opencv-matrix\"><rows>3</rows>"
      "<cols>3</cols><dt>d</dt><data>500 0 320 0 500 240 0 0 1</data></camera_matrix>"
      "<D>0 0 0 0</D></opencv_storage>";
  return {yaml,
          json,
          xml,
          written_by_opencv(".yml"),
          written_by_opencv(".xml"),
          written_by_opencv(".json")};
}

const Registered target{"calibration", {check, seeds, 600}};

}  // namespace fuzz::calibrations
