// The parameters that describe a marker and its camera, the same for drawing it and for finding it.
#pragma once

#include <string>
#include <vector>

#include "nodes/shared/camera/params.hpp"
#include "nodes/vision/marker.hpp"

namespace vision {

struct MarkerParams {
  kg::Param<camera::Params> lens{"camera", "the camera's calibration: a file, or its numbers"};
  kg::Param<std::vector<Vec3>> leds{"leds", "the [x, y, z] of each LED, in the body's frame",
                                    kg::unit("m"), kg::between(-1000, 1000)};
  kg::Param<Axes> axes{"axes",
                       "the camera's frame: x forward, y left and z up, or OpenCV's x right, y "
                       "down and z forward",
                       kg::choices("x_forward", "z_forward"), kg::defaults_to("x_forward")};

  Marker configure(kg::Setup setup, std::size_t fewest) const {
    if (leds->size() < fewest || leds->size() > most_leds) {
      setup.fail(leds, "it needs from " + std::to_string(fewest) + " to " +
                           std::to_string(most_leds) + " LEDs, not " +
                           std::to_string(leds->size()));
    }
    return {camera::configure(setup, lens), *leds, *axes};
  }
};

}  // namespace vision
