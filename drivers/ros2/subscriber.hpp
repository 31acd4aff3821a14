#pragma once

#include "drivers/link/health.hpp"
#include "drivers/ros2/message.hpp"
#include "drivers/ros2/subscription.hpp"

namespace device::ros2 {

/// Publishes the newest good message that has come since its last step, and else nothing.
template <template <class> class Ports>
struct Subscriber {
  static constexpr kg::Time patience = DDS_SECS(3);

  Message<Ports, Arriving> message;
  kg::Output<Health> health{"health", "of the topic; it is connected while it has a publisher"};
  kg::Param<bool> use_stamp{"use_stamp",
                            "whether a header's stamp is the time of measurement, not the arrival",
                            kg::defaults_to(false)};
  kg::Counter refused{"refused", "messages of the wrong length or frame, or not finite"};
  kg::Counter skipped{"skipped", "messages that a newer one replaced before the next step"};
  kg::Counter lost{"lost", "messages that DDS knows to be lost"};
  std::optional<Subscription> subscription;
  std::string advice;
  Origin origin;
  std::uint64_t last = 0;  // the number of the last message
  kg::Time heard = 0;
  bool warned = false;

  void configure(kg::Setup setup) {
    if (setup.period() == 0) {
      setup.fail("a subscriber needs a rate; twice that of its topic misses nothing");
    }
    message.configure(setup);
  }

  void start() {
    const Topic& topic = message.settled();
    subscription.emplace(topic, message.ports.unit.scale);
    advice = "nothing has come for 3 s; it needs a publisher of " + topic.type + " on " +
             topic.name + " in domain " + std::to_string(*topic.network.domain) +
             (topic.joints.empty() ? "" : " that has these joints") + where_it_looks;
  }
  void stop() { subscription.reset(); }

  void step(kg::Tick tick) {
    const bool first = origin.time == INT64_MAX;
    origin.follow(tick);
    if (const Subscription::Arrival* const arrival = subscription->take()) {
      skipped.add(first ? 0 : arrival->number - last - 1);
      last = arrival->number;
      // What came while other nodes were starting is too old to be published as new.
      if (arrival->arrived > origin.time - DDS_MSECS(50) || message.topic.transient_local) {
        deliver(*arrival, tick);
      }
    }
    refused.add(subscription->bad() - *refused);
    lost.add(subscription->lost() - *lost);
    health.publish({subscription->has_publisher(), 0, kg::seconds(tick.now - heard), last, *refused,
                    *skipped + *lost, 0},
                   tick.now);
    if (!warned && worry_at(tick.now) != nullptr) {
      warned = true;
      subscription->print_later_worries();
      tick.warn(worry_at(tick.now));  // anew, as another may have come just before that
    }
  }

  void deliver(const Subscription::Arrival& arrival, const kg::Tick& tick) {
    heard = tick.now;
    const std::int64_t when =
        *use_stamp ? std::min(arrival.stamped, arrival.arrived) : arrival.arrived;
    const kg::Time measured = std::clamp<kg::Time>(when - origin.time, 0, tick.now);
    message.each([&](std::size_t part, const auto& port) {
      if (arrival.parts.has(part)) {
        message.publish(port, arrival.parts[part], measured);
      }
    });
  }

  const char* worry_at(kg::Time now) const {
    if (subscription->has_unfit_publisher()) {
      return Subscription::unfit_text;
    }
    if (const char* const flaw = subscription->first_flaw()) {
      return flaw;
    }
    return last == 0 && now > patience ? advice.c_str() : nullptr;
  }
};

}  // namespace device::ros2
