// Nodes that never do the same twice, so that a replay can only be right by way of the recording.
#include <chrono>
#include <fstream>
#include <kinegraph/node.hpp>
#include <random>
#include <thread>

namespace {

/// From 0 to 1, and unseeded.
double chance() {
  thread_local std::mt19937_64 bits(std::random_device{}());
  return std::uniform_real_distribution()(bits);
}

/// Publishes at random, from its hooks too, and asks for what `whims` allows.
struct Whimsy {
  kg::Input<double> in{"in", "", kg::optional};
  kg::Output<double> out{"out", ""};
  kg::Param<double> whims{"whims", "the chance of asking to arm, disarm or trip",
                          kg::defaults_to(0)};
  kg::Param<double> silence{"silence", "the chance of no sample", kg::defaults_to(0.2),
                            kg::tunable};
  kg::Param<std::optional<kg::Path>> trace{"trace", "a file that it makes whenever it is touched"};

  void touch() const {
    if (*trace) {
      std::ofstream((*trace)->text) << "touched";
    }
  }

  void act(kg::Tick tick) const {
    if (chance() >= *silence) {
      out.publish(*in / 2 + chance(), tick.now - static_cast<kg::Time>(1e6 * chance()));
    }
    if (chance() < 4 * *whims) {
      tick.arm();
    }
    if (chance() < *whims) {
      tick.disarm();
    }
    if (chance() < *whims) {
      tick.trip("on a whim");
    }
  }

  void configure(kg::Setup /*setup*/) const { touch(); }
  void start(kg::Tick tick) const {
    touch();
    act(tick);
  }
  void on_arm(kg::Tick tick) const { act(tick); }
  void step(kg::Tick tick) const { act(tick); }
};
KINEGRAPH_NODE(Whimsy, "test.whimsy", kg::source);

struct WhimsicalMotor : Whimsy {};
KINEGRAPH_NODE(WhimsicalMotor, "test.whimsical_motor", kg::actuator, kg::device);
struct WhimsicalMap : Whimsy {};
KINEGRAPH_NODE(WhimsicalMap, "test.whimsical_map", kg::own_state);
struct WhimsicalVision : Whimsy {};
KINEGRAPH_NODE(WhimsicalVision, "test.whimsical_vision", kg::cpu_dependent);

struct Logger {
  kg::Inputs<double> in{"in", ""};
  kg::Param<kg::Path> file{"file", ""};
  void start() const { std::ofstream(file->text) << "started"; }
  void step() const {}
};
KINEGRAPH_NODE(Logger, "test.logger", kg::sink);

/// Pure, though it takes its time at random. All that it is given ends up in its output.
struct Mixer {
  kg::Inputs<double> in{"in", ""};
  kg::Output<double> out{"out", ""};
  kg::Param<double> gain{"gain", "", kg::defaults_to(1), kg::tunable};
  kg::Param<kg::Duration> nap{"nap", "of one step in twenty", kg::defaults_to(0)};
  kg::Param<int> trips_every{"trips_every", "", kg::defaults_to(0)};
  kg::Param<double> breaks_above{"breaks_above", "of its first input", kg::defaults_to(1e9)};
  kg::StateArray<double> memory{"memory", ""};
  kg::Noise noise;

  struct State {
    int steps = 0;
    int armings = 0;
  };

  void configure(kg::Setup /*setup*/) { memory.resize(3); }
  void start(State& /*state*/) const { memory[0] = *in[0]; }
  void on_arm(State& state) const {
    ++state.armings;
    memory[1] += *in[0];
  }

  void step(State& state, kg::Tick tick) const {
    if (nap->ns > 0 && chance() < 0.05) {
      std::this_thread::sleep_for(std::chrono::nanoseconds(nap->ns));
    }
    if (*in[0] > *breaks_above) {
      tick.fault("it was given too much");
    }
    double sum = tick.dt + state.armings + (tick.armed() ? 1 : 0) + noise->normal();
    // NOLINTNEXTLINE(modernize-loop-convert): this tries the index operator.
    for (std::size_t i = 0; i < in.size(); ++i) {
      sum += *in[i] + (in[i].fresh() ? 0.5 : 0) + (in[i].stands_in() ? 0.25 : 0);
      for (const auto sample : in[i].samples()) {
        sum += sample.value / 8;
      }
    }
    double& kept = memory[++state.steps % memory.size()];
    kept = kg::sin(kept + *gain * sum);
    out.publish(kept + memory[0]);
    if (*trips_every > 0 && state.steps % *trips_every == 0) {
      tick.trip("it has counted to the end");
    }
  }
};
KINEGRAPH_NODE(Mixer, "test.mixer");

/// Too large to be recorded by default.
struct Sheet {
  kg::Input<double> in{"in", ""};
  kg::Output<std::array<double, 200>> out{"out", ""};
  kg::Param<bool> cheats{"cheats", "is not pure after all", kg::defaults_to(false)};

  void step() const {
    std::array<double, 200> cells{};
    cells.fill(*in);
    cells.back() = *cheats ? chance() : 0;
    out.publish(cells);
  }
};
KINEGRAPH_NODE(Sheet, "test.sheet");

}  // namespace
