#include <kinegraph/node.hpp>
#include <optional>

namespace {

/// Passes on each new sample, of any type, unless it is lost: by chance, or because from <= t < to.
struct Dropout {
  kg::Input<kg::Any> in{"in", "the sensor's samples"};
  kg::Output<kg::Any> out{"out", "those that are not lost", kg::like(in)};
  kg::Param<double> probability{"probability",     "of losing any one sample", kg::unit("1"),
                                kg::between(0, 1), kg::defaults_to(0),         kg::tunable};
  kg::Param<std::optional<kg::Duration>> from{
      "from", "when an outage begins; with only \"to\", at the start", kg::non_negative};
  kg::Param<std::optional<kg::Duration>> to{"to", "when it ends; with only \"from\", never",
                                            kg::non_negative};
  kg::Counter dropped{"dropped", "samples lost"};
  kg::Noise noise;

  void configure(kg::Setup setup) const {
    if (*from && *to && (*to)->ns < (*from)->ns) {
      setup.fail(to, R"(the outage ends before it begins: "to" is earlier than "from")");
    }
  }

  void step(kg::Tick tick) const {
    // Repeating an old sample would make a dead sensor look alive.
    if (!in.fresh()) {
      return;
    }
    // Drawn in an outage too, so that moving the outage leaves the other losses where they are.
    const bool unlucky = noise->uniform() < *probability;
    if (unlucky || in_outage(tick.now)) {
      dropped.add();
    } else {
      out.forward(in);
    }
  }

  bool in_outage(kg::Time now) const {
    const bool begun = *from ? now >= (*from)->ns : to->has_value();
    return begun && (!*to || now < (*to)->ns);
  }
};

KINEGRAPH_NODE(Dropout, "sensor.dropout", "Loses samples, at random or for a stretch of time");

}  // namespace
