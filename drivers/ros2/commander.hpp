#pragma once

#include "drivers/ros2/message.hpp"
#include "drivers/ros2/relay.hpp"

namespace device::ros2 {

/// An actuator: sends what its guards give at every step. Once they give nothing, as after a
/// disarm with no `idle`, it sends the safe message and then leaves the topic to others.
template <template <class> class Ports>
struct Commander {
  static constexpr const char* too_large = "a number is too large for its unit";

  Message<Ports, Leaving> message;
  kg::Output<std::uint32_t> subscribers{"subscribers", "how many listen to the topic"};
  kg::Counter unsent{"unsent", "commands that DDS did not take in time"};
  std::optional<Relay> relay;
  std::optional<Parts> parts;
  std::string advice;
  bool stepped = false;
  int stops_owed = 0;  // several, since a best-effort subscriber may miss one
  bool warned = false;

  void configure(kg::Setup setup) {
    if (setup.period() == 0) {
      setup.fail("a command needs a rate, not a trigger, so that its subscribers can time out");
    }
    message.configure(setup);
    if (message.topic.transient_local) {
      setup.fail(message.params.durability,
                 "a robot that joins late would then act on old commands; leave it volatile");
    }
  }

  void start(kg::Tick tick) {
    const Topic& topic = message.settled();
    parts.emplace(topic.lengths);
    message.each([&](std::size_t part, const auto& port) {
      if (port.has_safe() && !message.put(port.safe(), (*parts)[part])) {
        tick.fault(too_large);
      }
      if (port.wired() && !port.has_safe() && !(Ports<Leaving>::can_hold && part == 0)) {
        tick.fault(R"(to "hold" a speed or a force is not safe; give its wire a safe value)");
      }
    });
    if (const char* const flaw = Ports<Leaving>::finish(*parts)) {
      tick.fault(flaw);
    }
    advice = "nothing subscribes to " + topic.name + " as " + topic.type + " in domain " +
             std::to_string(*topic.network.domain) + where_it_looks +
             (topic.reliable ? "" : "; a reliable subscriber cannot hear best_effort");
    relay.emplace(topic);
    relay->order(Order::Kind::define_safe, parts->all());
    const Order go_safe;
    tick.safe_frame(relay->socket(), std::as_bytes(std::span(&go_safe, 1)));
  }

  void stop(kg::Tick tick) {
    tick.safe_frame(-1, {});
    if (const std::string failure = relay->finish(); !failure.empty()) {
      tick.fault(failure.c_str());
    }
  }

  void step(kg::Tick tick) {
    if (!std::exchange(stepped, true)) {
      relay->follow_priority();
    }
    if (!relay->attend()) {
      tick.fault("its kg-ros2-relay has died, so a safe command can NOT be sent");
    }
    if (relay->stands_still(tick.now)) {
      tick.trip("its kg-ros2-relay has stood still for a second, so nothing is being sent");
    }
    if (message.complete() && gather(tick)) {
      order(tick, tick.armed() ? Order::Kind::command : Order::Kind::stand_in, parts->all());
    } else if (stops_owed > 0) {
      order(tick, Order::Kind::go_safe, {});
    }
    const Report& report = relay->report();
    unsent.add(report.unsent - *unsent);
    subscribers.publish(report.subscribers, tick.now);
    if (report.subscribers == 0 && tick.now > DDS_SECS(3) && !std::exchange(warned, true)) {
      tick.warn(advice.c_str());
    }
  }

  /// Trips if the inputs make no message.
  bool gather(const kg::Tick& tick) {
    const char* const flaw = message.gather(*parts) ? Ports<Leaving>::finish(*parts) : too_large;
    if (flaw != nullptr) {
      tick.trip(flaw);
    }
    return flaw == nullptr;
  }

  void order(const kg::Tick& tick, Order::Kind kind, std::span<const double> numbers) {
    if (relay->order(kind, numbers)) {
      stops_owed = kind == Order::Kind::command ? 3 : std::max(stops_owed - 1, 0);
    } else {
      tick.trip("its kg-ros2-relay takes no more commands");
    }
  }
};

}  // namespace device::ros2
