// Opens YAML, XML or JSON with cv::FileStorage, which by itself takes only OpenCV's own dialects.
#pragma once

#include <opencv2/core.hpp>
#include <string_view>

namespace camera {

struct Storage {
  cv::FileStorage file;
  cv::FileNode root;  // lies in the file
};

/// Throws Error.
Storage open_storage(std::string_view bytes);

}  // namespace camera
