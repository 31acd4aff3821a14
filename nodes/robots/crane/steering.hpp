// What the nodes that steer the payload have in common: reading a stick, and starting afresh.
#pragma once

#include <algorithm>
#include <cmath>
#include <kinegraph/node.hpp>

#include "nodes/robots/crane/signals.hpp"

namespace crane {

struct Stick {
  kg::Input<Vec2> axes{"stick", "[right, up], each from -1 to 1; centred until it has a sample",
                       kg::unit("1"), kg::optional};
  kg::Param<Vec2> speed{"speed", "[along, up] asked for at full stick", kg::unit("m/s"),
                        kg::positive};
  kg::Counter not_finite{"stick_not_finite", "steps at which a broken stick was taken as centred"};

  /// One broken axis discredits the other too.
  Vec2 velocity() const {
    if (!std::isfinite(axes[0]) || !std::isfinite(axes[1])) {
      not_finite.add();
      return {};
    }
    return {speed[0] * std::clamp(axes[0], -1.0, 1.0), speed[1] * std::clamp(axes[1], -1.0, 1.0)};
  }
};

/// A plan begins at rest wherever the crane is, and follows the crane for as long as it is
/// disarmed. Once running it never reads a measurement: that would zero the feedback's error.
struct Restart {
  kg::Input<Vec2> point{"start", "the measured rest point; read only to restart", kg::unit("m")};

  /// Whether a payload can hang at the point. Arming where none can is a trip.
  bool usable(const kg::Tick& tick) const {
    const bool hangs = std::isfinite(point[0]) && std::isfinite(point[1]) && point[1] < 0;
    if (!hangs && tick.armed()) {
      tick.trip("the payload is not measured below the rail: check the encoders' zero and sign");
    }
    return hangs;
  }
};

}  // namespace crane
