#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/lengths.hpp"
#include "nodes/shared/conventions/quantities.hpp"

namespace {

/// out = mean + std * n, in SI, with a new standard normal n for each element and step.
struct WhiteNoise {
  kg::Param<kg::Numbers> deviation{"std", "the standard deviation of each sample", kg::non_negative,
                                   kg::defaults_to(1)};
  kg::Param<kg::Numbers> mean{"mean", "the value that it scatters about", kg::defaults_to(0)};
  stock::ValueLabel label;
  kg::Output<kg::Values> out{"out", "the noise"};
  kg::Noise noise;

  kg::Numbers si_deviation;
  kg::Numbers si_mean;

  void configure(kg::Setup setup) {
    stock::Quantities quantities(setup, label);
    si_deviation = quantities.difference(deviation);
    si_mean = quantities.level(mean);
    quantities.label(out);
    setup.set_length(out, stock::common_length(setup, deviation, mean));
  }

  void step() const {
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = si_mean[i] + si_deviation[i] * noise->normal();
    }
  }
};

KINEGRAPH_NODE(WhiteNoise, "source.noise", "White Gaussian noise");

}  // namespace
