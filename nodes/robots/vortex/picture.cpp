#include <cerrno>
#include <cstdio>
#include <kinegraph/image.hpp>
#include <stdexcept>
#include <string>
#include <system_error>
#include <vector>

#include "nodes/robots/vortex/area_params.hpp"
#include "nodes/robots/vortex/map_svg.hpp"

namespace vortex {

/// Writes the coverage map when the run ends, however it ends.
struct Picture {
  kg::ImageInput<kg::Rgb> image{"image", "from vortex.map"};
  kg::Input<Shares> shares{"shares", "from vortex.map"};
  kg::Input<kg::Array<Leg>> legs{"legs", "the plan"};
  kg::Param<kg::Path> file{"file", "the SVG file to write; one that exists is replaced"};
  AreaParams area_params;
  ObstaclesParam obstacles;
  kg::Param<double> swath{"swath", "the width that the sensor sees", kg::unit("m"), kg::positive};

  Area area;
  std::vector<Box> boxes;

  void configure(kg::Setup setup) {
    image.accept(setup);
    area = area_params.read(setup);
    boxes = obstacles.read(setup);
    if (!file->text.ends_with(".svg") && !file->text.ends_with(".SVG")) {
      setup.fail(file, "the picture is an SVG file, so its name must end in .svg");
    }
  }

  /// Finds a bad path before the robot moves, and leaves an earlier picture whole until the end.
  void start() const { write("a", ""); }

  void step() const {}

  void stop() const {
    if (shares.present()) {
      write("w", MapSvg({area, *swath, boxes, *legs, *image, *shares}).draw());
    }
  }

  void write(const char* mode, const std::string& bytes) const {
    std::FILE* const stream = std::fopen(file->text.c_str(), mode);
    const bool written =
        stream != nullptr && std::fwrite(bytes.data(), 1, bytes.size(), stream) == bytes.size();
    if (stream == nullptr || std::fclose(stream) != 0 || !written) {
      throw std::system_error(errno, std::generic_category(), "cannot write " + file->text);
    }
  }
};

KINEGRAPH_NODE(Picture, "vortex.picture", "Writes the coverage map as an SVG file", kg::sink);

}  // namespace vortex
