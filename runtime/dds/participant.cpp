#include "runtime/dds/participant.hpp"

#include "runtime/dds/loopback.hpp"
#include "runtime/dds/reach.hpp"

#include <dds/ddsrt/log.h>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <thread>

namespace kinegraph::dds {
namespace {

/// While an interface is down, Cyclone complains of every packet. That would bury the news of a
/// trip, and hold up the sender if the terminal is behind that very interface.
void pass_on(void* /*unused*/, const dds_log_data_t* data) {
  using Clock = std::chrono::steady_clock;
  static std::atomic<Clock::time_point> quiet_until{};
  if (std::string_view(data->message, data->size).starts_with("ddsi_udp_conn_write")) {
    const Clock::time_point now = Clock::now();
    if (now < quiet_until.exchange(now + std::chrono::seconds(10))) {
      return;
    }
  }
  std::fprintf(stderr, "DDS: %.*s\n", static_cast<int>(data->size), data->message);
}

/// Cyclone gives its reasons only to its log. This keeps what it says on the present thread.
class Complaints {
 public:
  Complaints() { dds_set_log_sink(hear, this); }
  ~Complaints() {
    // A participant that fails has no destructor to take the sink away.
    dds_set_log_sink(std::uncaught_exceptions() > 0 ? nullptr : pass_on, nullptr);
    std::fputs(text_.c_str(), stderr);
  }
  Complaints(const Complaints&) = delete;
  Complaints& operator=(const Complaints&) = delete;

  /// The first of them, as the rest follow from it.
  std::string take(dds_return_t code) {
    std::string first =
        text_.substr(0, std::min(text_.find('\n'), text_.find(" (CYCLONEDDS_URI+")));
    text_.clear();
    return first.empty() ? dds_strretcode(code) : first;
  }

 private:
  static void hear(void* self, const dds_log_data_t* data) {
    auto& complaints = *static_cast<Complaints*>(self);
    if (std::this_thread::get_id() == complaints.thread_) {
      complaints.text_.append(data->message, data->size);
    } else {
      pass_on(nullptr, data);
    }
  }

  std::thread::id thread_ = std::this_thread::get_id();
  std::string text_;
};

}  // namespace

Participant::Participant(const Network& network) {
  const char* uri = std::getenv("CYCLONEDDS_URI");  // NOLINT(concurrency-mt-unsafe): never set here
  Network chosen = network;
  std::vector<Element> settings = read_settings(uri != nullptr ? uri : "", chosen.domain);
  chosen.domain = chosen.domain.value_or(0);
  validate(chosen);
  const Reach reach = decide_reach(chosen, std::move(settings));
  on_loopback_ = reach.loopback;

  const NewSockets sockets;
  Complaints complaints;
  const auto failure = [&](dds_return_t code) {
    return std::runtime_error(
        "cannot join DDS domain " + std::to_string(*chosen.domain) +
        (uri != nullptr && *uri != 0 ? " with the settings in CYCLONEDDS_URI: " : ": ") +
        complaints.take(code));
  };
  // Cyclone keeps one configuration for each domain number in a process. If ours is taken we use
  // another, and the configuration gives the one that the network sees. Security looks at both.
  dds_domainid_t local = *chosen.domain;
  while ((domain_ = dds_create_domain(local, reach.xml.c_str())) ==
         DDS_RETCODE_PRECONDITION_NOT_MET) {
    if (reach.secure) {
      throw std::runtime_error("this process is in DDS domain " + std::to_string(local) +
                               " already, and with DDS Security it can join only once; give the "
                               "hosts' link, and each network of ROS 2 nodes, a domain of its own");
    }
    local = std::max<dds_domainid_t>(local + 1, 1000);
  }
  if (domain_ < 0) {
    throw failure(domain_);
  }
  try {
    if (on_loopback_) {
      sockets.confine_to_loopback(*chosen.domain);
    }
    participant_ = dds_create_participant(local, nullptr, nullptr);
    if (participant_ < 0) {
      throw failure(participant_);
    }
  } catch (...) {
    dds_delete(domain_);
    throw;
  }
}

Participant::~Participant() {
  dds_delete(domain_);
  dds_set_log_sink(nullptr, nullptr);  // This code may be unloaded.
}

}  // namespace kinegraph::dds
