// Stand-ins for devices, whose "port" is a text file.
#include <fcntl.h>
#include <unistd.h>

#include <cstdio>
#include <kinegraph/node.hpp>

/// Writes a line "TIME VALUE" for each command, "frame VALUE" as its safe frame, and "closed".
struct Motor {
  kg::Input<double> in{"in", "", kg::unit("N")};
  kg::Param<kg::Path> port{"port", ""};
  kg::Param<kg::Duration> breaks_at{"breaks_at", "", kg::defaults_to(-1)};
  int fd = -1;

  void start(kg::Tick tick) {
    fd = open(port->text.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    if (fd < 0) {
      tick.fault("cannot open the port");
    }
    if (in.has_safe()) {
      const std::string frame = "frame " + std::to_string(static_cast<int>(in.safe())) + '\n';
      tick.safe_frame(fd, std::as_bytes(std::span(frame)));
    }
  }

  void step(kg::Tick tick) const {
    if (tick.now == breaks_at->ns) {
      tick.fault("the bus is down");
    }
    dprintf(fd, "%lld %.17g%s\n", static_cast<long long>(tick.now), *in, in.fresh() ? "" : " old");
  }

  void stop() const {
    dprintf(fd, "closed\n");
    close(fd);
  }
};
KINEGRAPH_NODE(Motor, "test.motor", kg::actuator, kg::device);

/// The same without a device, so that the run is neither paced nor disarmed.
struct ModelMotor : Motor {};
KINEGRAPH_NODE(ModelMotor, "test.model_motor", kg::actuator);

struct GearedMotor : Motor {
  kg::Input<double> gear{"gear", ""};
};
KINEGRAPH_NODE(GearedMotor, "test.geared_motor", kg::actuator);

struct Thermometer {
  kg::Output<double> out{"out", "", kg::unit("K")};
  kg::Param<bool> dead{"dead", "", kg::defaults_to(false)};

  void step() const {
    if (!*dead) {
      out.publish(293);
    }
  }
};
KINEGRAPH_NODE(Thermometer, "test.thermometer", kg::source, kg::device);
