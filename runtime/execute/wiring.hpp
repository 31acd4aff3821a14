// Builds the stages of each wire: delay, guards, conversion and queue.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "runtime/execute/conversion.hpp"
#include "runtime/execute/delay.hpp"
#include "runtime/execute/runner.hpp"
#include "runtime/guard/guard.hpp"
#include "runtime/plan/plan.hpp"
#include "runtime/plan/restart.hpp"

namespace kinegraph {

/// A count for the run's summary, such as "plant.in.clamped".
struct Count {
  std::string name;
  std::uint64_t value = 0;
  std::string_view help;
};

class Wiring {
 public:
  Wiring(const Plan& plan, RunContext& context, Memory& memory)
      : before(context.moment, nullptr),
        after(context.moment, nullptr),
        restart(plan.model),
        plan_(plan),
        context_(context),
        memory_(memory) {}

  Program before;                  // at the start of each instant
  Program after;                   // at its end
  std::vector<const Time*> wakes;  // times that need an instant, whatever the rates
  Restart restart;
  bool has_triggered_guard = false;  // one that follows the arming, and whose reader has no rate

  /// Where a wire starts and ends.
  struct Ends {
    Reading output;  // the whole of it; null if the input is unwired
    const Clock* source_clock =
        nullptr;  // nullptr unless it publishes only at that clock's instants
    NodeId reader = 0;
    const Clock* reader_clock = nullptr;
  };

  /// Adds to the context's program what must run just before the reader.
  Inlet connect(const Input& input, const Ends& ends);

  /// How many samples of that output of another host's node have not come in time.
  std::uint64_t& missed(NodeId node, std::uint32_t output) { return missed_[{node, output}]; }

  void add_counts(std::vector<Count>& counts) const;
  void transfer(StateStream& stream);
  const std::deque<Guard>& guards() const { return guards_; }

 private:
  Reading add_delay(const Input& input, const Ends& ends, Reading in, bool buffered);
  const std::byte* safe_value(const Input& input, const Shape& shape);

  template <class Stage>
  struct Named {
    Stage stage;
    NodeId node;
    std::string_view input;
  };

  const Plan& plan_;
  RunContext& context_;
  Memory& memory_;
  std::deque<Named<Delay>> delays_;
  std::deque<Guard> guards_;
  std::deque<Conversion> conversions_;
  std::deque<Named<Queue>> queues_;
  std::map<std::pair<NodeId, std::uint32_t>, std::uint64_t> missed_;
};

}  // namespace kinegraph
