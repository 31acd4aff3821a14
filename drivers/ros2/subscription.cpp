#include "drivers/ros2/subscription.hpp"

#include <cstdio>

namespace device::ros2 {

Subscription::Subscription(const Topic& topic, double scale)
    : topic_(topic), scale_(scale), codec_(codec_of(topic.type)), mail_({Parts(topic.lengths)}) {
  // Cyclone calls one reader's listeners one at a time.
  const std::unique_ptr<dds_listener_t, void (*)(dds_listener_t*)> listener(
      dds_create_listener(this), dds_delete_listener);
  dds_lset_data_available(listener.get(), [](dds_entity_t reader, void* self) {
    static_cast<Subscription*>(self)->drain(reader);
  });
  dds_lset_subscription_matched(
      listener.get(), [](dds_entity_t, dds_subscription_matched_status_t status, void* self) {
        static_cast<Subscription*>(self)->publishers_ = status.current_count;
      });
  dds_lset_sample_lost(listener.get(),
                       [](dds_entity_t, dds_sample_lost_status_t status, void* self) {
                         static_cast<Subscription*>(self)->lost_ = status.total_count;
                       });
  dds_lset_requested_incompatible_qos(
      listener.get(), [](dds_entity_t, dds_requested_incompatible_qos_status_t, void* self) {
        if (auto& own = *static_cast<Subscription*>(self); !own.unfit_.exchange(true)) {
          own.print(unfit_text);
        }
      });
  reader_.emplace(topic, *listener);
}

void Subscription::print(const char* worry) const {
  if (prints_) {
    std::fprintf(stderr, "warning: the subscriber of %s: %s\n", topic_.name.c_str(), worry);
  }
}

void Subscription::drain(dds_entity_t reader) {
  for (;;) {
    void* message = nullptr;
    dds_sample_info_t info{};
    if (dds_take(reader, &message, &info, 1, 1) != 1) {
      return;
    }
    if (info.valid_data) {
      accept(message);
    }
    dds_return_loan(reader, &message, 1);
  }
}

void Subscription::accept(const void* message) {
  Arrival& arrival = mail_.draft();
  arrival.parts.clear();
  try {
    const dds_time_t stamp = codec_.read(message, topic_, arrival.parts);
    for (const double number : arrival.parts.all()) {
      if (std::isinf(number * scale_)) {
        throw Flaw("a number is too large for its unit");
      }
    }
    arrival.arrived = monotonic();
    arrival.stamped = arrival.arrived - (stamp > 0 ? dds_time() - stamp : 0);
  } catch (const std::exception& flaw) {
    if (bad_ == 0) {
      first_flaw_ = "a message on " + topic_.name + " was refused: " + flaw.what();
    }
    if (++bad_ == 1) {
      print(first_flaw_.c_str());
    }
    return;
  }
  if (arrival.parts.has_any()) {
    arrival.number = ++good_;
    mail_.post();
  }
}

}  // namespace device::ros2
