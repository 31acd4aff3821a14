// Nodes that show a test what the runtime does.
#include <chrono>
#include <kinegraph/node.hpp>
#include <thread>

/// Publishes the time in ns, from `from` until `to`, at every n-th step.
struct TimeSource {
  kg::Output<double> out{"out", ""};
  kg::Param<int> every{"every", "", kg::positive, kg::defaults_to(1)};
  kg::Param<kg::Duration> from{"from", "", kg::defaults_to(0)};
  kg::Param<kg::Duration> to{"to", "", kg::defaults_to(1e9)};
  kg::Param<kg::Duration> age{"age", "how long before publishing it was measured",
                              kg::defaults_to(0)};
  kg::Param<kg::Duration> nan_at{"nan_at", "", kg::defaults_to(-1)};

  struct State {
    int steps = 0;
  };

  void step(State& state, kg::Tick tick) const {
    if (state.steps++ % *every == 0 && tick.now >= from->ns && tick.now < to->ns) {
      out.publish(tick.now == nan_at->ns ? NAN : static_cast<double>(tick.now), tick.now - age->ns);
    }
  }
};
KINEGRAPH_NODE(TimeSource, "test.time");
KINEGRAPH_ALIAS("test.old_time", "test.time");

/// Tells what it sees at each step.
struct Probe {
  kg::Input<double> in{"in", ""};
  kg::Input<double> other{"other", "", kg::optional};
  kg::Output<double> out{"out", "in + other"};
  kg::Output<double> dt{"dt", ""};
  kg::Output<bool> fresh{"fresh", ""};
  kg::Output<bool> has_other{"has_other", ""};
  kg::Output<std::array<double, 4>> queued{"queued", "how many samples, and the first three"};
  kg::Output<int> armings{"armings", ""};

  struct State {
    int armings = 0;
  };

  void on_arm(State& state) const { ++state.armings; }

  void step(State& state, kg::Tick tick) const {
    out.publish(*in + *other);
    dt.publish(tick.dt);
    fresh.publish(in.fresh());
    has_other.publish(other.present());
    armings.publish(state.armings);
    std::array<double, 4> seen{};
    std::size_t count = 0;
    for (const auto sample : in.samples()) {
      if (++count < seen.size()) {
        seen.at(count) = sample.value;
      }
    }
    seen[0] = static_cast<double>(count);
    queued.publish(seen);
  }
};
KINEGRAPH_NODE(Probe, "test.probe");

/// Sums its input, and misbehaves at the instants from `at` until `to`.
struct Troublemaker {
  enum class Deed { nothing, sleep, throw_error, throw_int, warn, trip, allocate };

  kg::Input<double> in{"in", "", kg::optional};
  kg::Output<double> out{"out", "the sum of in"};
  kg::Output<int> steps{"steps", ""};
  kg::Param<Deed> deed{
      "deed", "", kg::defaults_to("nothing"),
      kg::choices("nothing", "sleep", "throw", "throw_int", "warn", "trip", "allocate")};
  kg::Param<kg::Duration> at{"at", "", kg::defaults_to(0)};
  kg::Param<std::optional<kg::Duration>> to{"to", "by default, just that instant"};
  kg::Param<kg::Duration> nap{"nap", "", kg::defaults_to("1 ms")};

  struct State {
    double sum = 0;
    int steps = 0;
  };

  void step(State& state, kg::Tick tick) const {
    state.sum += *in;
    ++state.steps;
    if (tick.now >= at->ns && tick.now < to->value_or(kg::Duration{at->ns + 1}).ns) {
      misbehave(tick);
    }
    out.publish(state.sum);
    steps.publish(state.steps);
  }

  void misbehave(kg::Tick tick) const {
    if (*deed == Deed::sleep) {
      std::this_thread::sleep_for(std::chrono::nanoseconds(nap->ns));
    } else if (*deed == Deed::throw_error) {
      throw std::runtime_error("the gearbox is on fire");
    } else if (*deed == Deed::throw_int) {
      throw 7;  // NOLINT(hicpp-exception-baseclass)
    } else if (*deed == Deed::warn) {
      tick.warn("it is getting warm");
    } else if (*deed == Deed::trip) {
      tick.trip("the cable slipped");
    } else if (*deed == Deed::allocate) {
      const auto block = std::make_unique<int>();
      asm volatile("" : : "r"(block.get()) : "memory");  // or the compiler leaves it out
    }
  }
};
KINEGRAPH_NODE(Troublemaker, "test.trouble");
