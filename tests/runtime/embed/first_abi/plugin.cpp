// A plugin as a user wrote it for ABI 1. It uses a little of everything.
#include <kinegraph/image.hpp>
#include <kinegraph/math.hpp>
#include <kinegraph/node.hpp>

struct Contact {
  kg::Vec3 force{};
  bool touching = false;
  std::int32_t count = 0;
};

KINEGRAPH_SIGNAL(Contact, "first.Contact",
                 kg::field("force", &Contact::force, "", kg::unit("N"), kg::frame("tool")),
                 kg::field("touching", &Contact::touching, ""),
                 kg::field("count", &Contact::count, ""));

struct Wall {
  enum class Side { left, right };
  struct Material {
    kg::Param<double> stiffness{"stiffness", "", kg::unit("N/m"), kg::positive};
  };

  kg::Input<double> depth{"depth", "", kg::unit("m")};
  kg::Input<double> angle{"angle", "", kg::unit("rad"), kg::optional};
  kg::Output<Contact> contact{"contact", ""};
  kg::Output<std::array<double, 4>> clock{"clock", "time, dt, armings and period"};
  kg::Param<Material> material{"material", ""};
  kg::Param<Side> side{"side", "", kg::choices("left", "right"), kg::defaults_to_json("\"left\"")};
  kg::Param<double> crush{"crush", "", kg::unit("m"), kg::defaults_to(1), kg::tunable};
  kg::Param<std::optional<kg::Duration>> trip_at{"trip_at", ""};
  kg::Counter touches{"touches", ""};
  double period = 0;

  struct State {
    std::int32_t count = 0;
    int armings = 0;
  };

  void configure(kg::Setup setup) {
    if (*crush > 10) {
      setup.fail(crush, "no wall is that thick");
    }
    period = setup.period();
  }
  void start(State& state) const { state.count = 100; }
  void on_arm(State& state) const { ++state.armings; }

  void step(State& state, kg::Tick tick) const {
    if (*depth > *crush) {
      tick.fault("crushed");
    }
    if (*trip_at && tick.now == (*trip_at)->ns) {
      tick.trip("time is up");
    }
    if (*depth > 0) {
      touches.add();
      tick.warn("touched");
    }
    const double push = *material->stiffness * *depth * (*side == Side::left ? 1 : -1);
    contact.publish(
        {{push * kg::cos(*angle), push * kg::sin(*angle), 0}, *depth > 0, ++state.count});
    clock.publish({tick.time, tick.dt, static_cast<double>(state.armings), period});
  }
};

KINEGRAPH_NODE(Wall, "first.wall", "Pushes back", kg::state_version(2));
KINEGRAPH_ALIAS("first.old_wall", "first.wall");

/// Adds up every sample of every wire, each element with its weight.
struct Total {
  kg::Inputs<kg::Values> in{"in", ""};
  kg::Output<kg::Values> out{"out", ""};
  kg::Outputs<double> extra{"extra", ""};
  kg::Param<kg::Numbers> weights{"weights", ""};
  kg::Param<std::vector<std::string>> names{"names", "of outputs that count from 1"};
  kg::StateArray<double> sums{"sums", ""};

  void configure(kg::Setup setup) {
    setup.set_length(out, in[0].size());
    sums.resize(in[0].size());
    for (const std::string& name : *names) {
      setup.add(extra, name, "");
    }
  }

  void step() const {
    for (const auto& wire : in) {
      for (const auto sample : wire.samples()) {
        for (std::size_t i = 0; i < sums.size(); ++i) {
          sums[i] += (*weights)[i] * sample.value[i];
        }
      }
    }
    out.publish(*sums);
    for (std::size_t i = 0; i < extra.size(); ++i) {
      extra[i].publish(static_cast<double>(i + 1));
    }
  }
};

KINEGRAPH_NODE(Total, "first.total");

struct Negative {
  kg::ImageInput<kg::Grey> in{"in", ""};
  kg::ImageOutput<kg::Grey> out{"out", ""};

  void configure(kg::Setup setup) {
    in.accept(setup);
    out.set_size(setup, in.width(), in.height());
  }

  void step() const {
    const auto pixels = (*in).pixels();
    std::transform(pixels.begin(), pixels.end(), out.write().data,
                   [](kg::Grey grey) { return 255 - grey; });
  }
};

KINEGRAPH_NODE(Negative, "first.negative");
