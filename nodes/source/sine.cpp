#include <kinegraph/math.hpp>
#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/lengths.hpp"
#include "nodes/shared/conventions/quantities.hpp"
#include "nodes/source/cycle.hpp"

namespace {

/// out = mean + amplitude * sin(2 pi frequency t + phase), in SI.
struct Sine {
  kg::Param<kg::Numbers> frequency{"frequency", "cycles per second", kg::unit("Hz"),
                                   kg::between(0, 1e9)};
  kg::Param<kg::Numbers> amplitude{"amplitude", "from the mean to a peak", kg::defaults_to(1)};
  kg::Param<kg::Numbers> phase{"phase", "at t = 0; \"90 deg\" gives a cosine", kg::unit("rad"),
                               kg::defaults_to(0)};
  kg::Param<kg::Numbers> mean{"mean", "the value that it swings about", kg::defaults_to(0)};
  stock::ValueLabel label;
  kg::Output<kg::Values> out{"out", "the wave"};

  kg::Numbers si_amplitude;
  kg::Numbers si_mean;

  void configure(kg::Setup setup) {
    stock::Quantities quantities(setup, label);
    si_amplitude = quantities.difference(amplitude);
    si_mean = quantities.level(mean);
    quantities.label(out);
    setup.set_length(out, stock::common_length(setup, frequency, amplitude, phase, mean));
  }

  void step(kg::Tick tick) const {
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      const double angle = 2 * kg::pi * stock::part_of_cycle(frequency[i], tick.now) + phase[i];
      y[i] = si_mean[i] + si_amplitude[i] * kg::sin(angle);
    }
  }
};

KINEGRAPH_NODE(Sine, "source.sine", "A sine wave");

}  // namespace
