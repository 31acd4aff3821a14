#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/lengths.hpp"

namespace {

/// out = in + std * n, with a new standard normal n for each element and step. Unit and frame pass
/// on.
struct AddedNoise {
  kg::Input<kg::Values> in{"in", "the true value"};
  kg::Output<kg::Values> out{"out", "the noisy value", kg::like(in)};
  kg::Param<kg::Numbers> deviation{"std", "the standard deviation of each sample's error",
                                   kg::unit_of(in), kg::non_negative, kg::tunable};
  kg::Noise noise;

  void configure(kg::Setup setup) const { stock::match_input(setup, in, deviation); }

  void step() const {
    const auto y = out.write();
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = in[i] + deviation[i] * noise->normal();
    }
  }
};

KINEGRAPH_NODE(AddedNoise, "sensor.noise", "Adds white Gaussian noise");

}  // namespace
