#pragma once

#include "drivers/ros2/message.hpp"
#include "drivers/ros2/publication.hpp"

namespace device::ros2 {

/// Telemetry: sends a message at each step at which an input is new, armed or not.
template <template <class> class Ports>
struct Publisher {
  Message<Ports, Leaving> message;
  kg::Counter not_finite{"not_finite", "messages that were not sent, as a number was not finite"};
  kg::Counter unsent{"unsent", "messages that DDS did not take in time"};
  std::optional<Publication> publication;
  Origin origin;

  void configure(kg::Setup setup) {
    message.configure(setup);
    if (looks_like_commands(message.topic.name)) {
      setup.fail(message.params.name,
                 "by its name this topic moves something, and ros2.publish_* has no guards or "
                 "arming; use ros2.command_*, or another name if it is only telemetry");
    }
  }

  void start() { publication.emplace(message.settled()); }
  void stop() { publication.reset(); }

  void step(kg::Tick tick) {
    origin.follow(tick);
    unsent.add(publication->take_refused());
    bool fresh = false;
    kg::Time measured = tick.now;
    message.each([&](std::size_t /*part*/, const auto& port) {
      if (port.wired() && port.fresh()) {
        fresh = true;
        measured = std::clamp<kg::Time>(port.measured(), 0, measured);
      }
    });
    if (!fresh || !message.complete()) {
      return;
    }
    Publication::Letter* const letter = publication->vacant();
    if (letter == nullptr) {
      unsent.add();
    } else if (!message.gather(letter->parts)) {
      not_finite.add();
    } else {
      letter->measured = origin.time + measured;
      publication->post();
    }
  }
};

}  // namespace device::ros2
