#include "nodes/shared/camera/calibration.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <initializer_list>
#include <kinegraph/image_format.hpp>
#include <vector>

#include "nodes/shared/camera/storage.hpp"

namespace camera {

void set_distortion(Intrinsics& intrinsics, std::span<const double> values) {
  const std::size_t count = values.size();
  const bool known =
      count == 0 || count == 4 ||
      (!intrinsics.fisheye && (count == 5 || count == 8 || count == 12 || count == 14));
  if (!known) {
    throw Error("there are " + std::to_string(count) + " distortion coefficients, but " +
                (intrinsics.fisheye ? "a fisheye has 4" : "a lens has 4, 5, 8, 12 or 14"));
  }
  if (count == 14 && (values[12] != 0 || values[13] != 0)) {
    throw Error("a tilted sensor is not supported: calibrate without CALIB_TILTED_MODEL");
  }
  std::copy_n(values.begin(), std::min(count, intrinsics.distortion.size()),
              intrinsics.distortion.begin());
}

namespace {

using Names = std::initializer_list<std::string_view>;

/// "Camera_Matrix", "cameraMatrix" and "camera_matrix" are one name.
std::string folded(std::string_view name) {
  std::string result;
  for (const unsigned char letter : name) {
    if (letter != '_' && letter != ' ') {
      result += static_cast<char>(std::tolower(letter));
    }
  }
  return result;
}

std::string key_of(const cv::FileNode& node) { return '"' + node.name() + '"'; }

/// The entry with the first of these names that the map has, or an empty node.
cv::FileNode find(const cv::FileNode& map, Names names) {
  cv::FileNode found;
  for (const std::string_view name : names) {
    if (!map.isMap() || !found.empty()) {
      break;
    }
    for (const cv::FileNode& entry : map) {
      if (folded(entry.name()) != name) {
        continue;
      }
      if (!found.empty()) {
        throw Error(key_of(entry) + " is given twice");
      }
      found = entry;
    }
  }
  return found;
}

/// Flattens a number, lists of lists, or a matrix with "rows", "cols" and "data".
void collect(const cv::FileNode& node, const std::string& key, std::vector<double>& into) {
  if (node.isInt() || node.isReal()) {
    if (!std::isfinite(into.emplace_back(node.real()))) {
      throw Error(key + " holds a number that is not finite");
    }
  } else if (node.isSeq()) {
    for (const cv::FileNode& item : node) {
      collect(item, key, into);
    }
  } else if (node.isMap() && !node["data"].empty()) {
    const std::size_t before = into.size();
    collect(node["data"], key, into);
    const auto count = static_cast<double>(into.size() - before);
    if (node["rows"].isInt() && node["cols"].isInt() &&
        node["rows"].real() * node["cols"].real() != count) {
      throw Error(key + " has " + std::to_string(into.size() - before) +
                  R"( numbers, which is not its "rows" times its "cols")");
    }
  } else {
    throw Error(key + " must hold numbers" +
                (node.isString() ? ", not \"" + node.string().substr(0, 40) + '"' : ""));
  }
}

std::vector<double> numbers(const cv::FileNode& node) {
  std::vector<double> values;
  collect(node, key_of(node), values);
  return values;
}

void read_matrix(const cv::FileNode& root, Intrinsics& intrinsics) {
  const cv::FileNode node = find(root, {"cameramatrix", "k", "mtx", "intrinsicmatrix"});
  if (node.empty()) {
    throw Error(R"(it has no "camera_matrix" or "K", so it is not one camera's calibration)");
  }
  const std::vector<double> m = numbers(node);
  if (m.size() != 9) {
    throw Error(key_of(node) + " has " + std::to_string(m.size()) + " numbers, not 3 x 3");
  }
  if (m[0] == 0 && m[4] == 0) {
    throw Error(key_of(node) + " has no focal length: the camera has not been calibrated");
  }
  if (m[3] != 0 || m[6] != 0 || m[7] != 0 || m[8] != 1 || m[0] <= 0 || m[4] <= 0) {
    throw Error(key_of(node) +
                " must be [fx, skew, cx, 0, fy, cy, 0, 0, 1] row by row, with fx and fy above 0");
  }
  intrinsics.fx = m[0];
  intrinsics.skew = m[1];
  intrinsics.cx = m[2];
  intrinsics.fy = m[4];
  intrinsics.cy = m[5];
}

bool is_true(const cv::FileNode& flag) {
  if (flag.isInt() || flag.isReal()) {
    return flag.real() != 0;
  }
  const std::string word = folded(flag.string());
  const bool yes = word == "true" || word == "yes" || word == "on" || word == "1";
  if (!yes && word != "false" && word != "no" && word != "off" && word != "0") {
    throw Error(key_of(flag) + " must be true or false");
  }
  return yes;
}

bool is_fisheye(const cv::FileNode& root) {
  if (const cv::FileNode flag = find(root, {"fisheyemodel", "fisheye"}); !flag.empty()) {
    return is_true(flag);
  }
  const cv::FileNode node = find(root, {"distortionmodel"});
  const std::string model = folded(node.string());
  if (model == "equidistant" || model == "fisheye") {
    return true;
  }
  if (!model.empty() && model != "plumbbob" && model != "rationalpolynomial" && model != "radtan") {
    throw Error(key_of(node) + " is \"" + node.string().substr(0, 40) +
                "\", not plumb_bob, rational_polynomial or equidistant");
  }
  return false;
}

void read_size(const cv::FileNode& root, Intrinsics& intrinsics) {
  std::vector<double> sides;
  for (const cv::FileNode& node :
       {find(root, {"imagewidth", "width"}), find(root, {"imageheight", "height"})}) {
    if (!node.empty()) {
      collect(node, key_of(node), sides);
    }
  }
  const cv::FileNode both = find(root, {"cameraresolution", "imagesize", "resolution"});
  if (sides.empty() && !both.empty()) {
    sides = numbers(both);
  }
  if (sides.empty()) {
    return;
  }
  const auto fits = [](double side) {
    return side >= 1 && side <= kg::ImageFormat::max_side && side == std::floor(side);
  };
  if (sides.size() != 2 || !fits(sides[0]) || !fits(sides[1])) {
    throw Error("the image's size must be a width and a height, each a whole number from 1 to " +
                std::to_string(kg::ImageFormat::max_side));
  }
  intrinsics.width = static_cast<std::size_t>(sides[0]);
  intrinsics.height = static_cast<std::size_t>(sides[1]);
}

/// A ROS camera_info describes the whole sensor, and says apart which part of it the images show.
void refuse_cropping(const cv::FileNode& root, const Intrinsics& intrinsics) {
  const auto value = [](const cv::FileNode& map, std::string_view name) {
    const cv::FileNode node = find(map, {name});
    return node.isInt() ? node.real() : 0;
  };
  const cv::FileNode roi = find(root, {"roi"});
  const auto crops = [&](std::string_view name, std::size_t whole) {
    return value(roi, name) != 0 && value(roi, name) != static_cast<double>(whole);
  };
  if (value(root, "binningx") > 1 || value(root, "binningy") > 1 ||
      crops("width", intrinsics.width) || crops("height", intrinsics.height)) {
    throw Error("binning and a region of interest are not supported: calibrate the images as sent");
  }
}

}  // namespace

Intrinsics read_calibration(std::string_view bytes, bool fisheye) {
  const Storage storage = open_storage(bytes);
  const cv::FileNode& root = storage.root;
  Intrinsics intrinsics;
  read_matrix(root, intrinsics);
  read_size(root, intrinsics);
  refuse_cropping(root, intrinsics);
  intrinsics.fisheye = is_fisheye(root) || fisheye;
  const cv::FileNode distortion = find(root, {"distortioncoefficients", "distcoeffs", "distcoeff",
                                              "distortioncoeffs", "distortion", "dist", "d"});
  if (distortion.empty()) {
    throw Error(R"(it has no "distortion_coefficients" or "D"; for a perfect lens, give 4 zeros)");
  }
  set_distortion(intrinsics, numbers(distortion));
  return intrinsics;
}

}  // namespace camera
