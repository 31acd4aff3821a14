// One end of a round trip on Cyclone DDS alone: bare_dds DOMAIN waitset|listener. Like a host, it
// sends at 1 kHz for 3 s, with an echo of what it last heard. It prints the median in seconds.
#include <pthread.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstring>
#include <iostream>
#include <mutex>
#include <thread>
#include <vector>

#include "runtime/dds/participant.hpp"
#include "runtime/hosts/dds/lanes.hpp"

namespace {

namespace hosts = kinegraph::hosts;
using Clock = std::chrono::steady_clock;

/// As large as a host's report with one number.
struct Report {
  Clock::time_point sent;
  Clock::time_point echo;
  Clock::duration held{};
  std::array<std::byte, 128> rest{};
};

struct Ear {
  std::mutex mutex;
  Clock::time_point their_sent;
  Clock::time_point came;
  std::vector<Clock::duration> round_trips;

  void take_all(dds_entity_t reader) {
    hosts::take_all(reader, [this](std::span<const std::byte> bytes) {
      Report report;
      std::memcpy(&report, bytes.data(), std::min(bytes.size(), sizeof report));
      const std::lock_guard lock(mutex);
      came = Clock::now();
      their_sent = report.sent;
      if (report.echo != Clock::time_point()) {
        round_trips.push_back(came - report.echo - report.held);
      }
    });
  }
};

void set_priority(int priority) {
  const sched_param wanted{priority};
  pthread_setschedparam(pthread_self(), SCHED_FIFO, &wanted);
}

void talk(dds_entity_t writer, Ear& ear) {
  using std::chrono::milliseconds;
  set_priority(80);
  // Both ends send at the same moments, as hosts do.
  const auto start = std::chrono::ceil<milliseconds>(Clock::now());
  for (int i = 0; i < 3000; ++i) {
    std::this_thread::sleep_until(start + milliseconds(i) - std::chrono::microseconds(200));
    while (Clock::now() < start + milliseconds(i)) {
    }
    std::unique_lock lock(ear.mutex);
    const Clock::time_point now = Clock::now();
    const Report report{now, ear.their_sent, now - ear.came};
    lock.unlock();
    hosts::write(writer, std::as_bytes(std::span(&report, 1)));
  }
}

double median_round_trip(std::uint32_t domain, bool listens) {
  Ear ear;
  set_priority(79);
  const kinegraph::dds::Participant participant({"", {}, domain});
  const dds_entity_t topic = hosts::create_topic(participant.get(), hosts::Lane::prompt);
  const auto qos = hosts::qos_of(hosts::Lane::prompt);
  dds_listener_t* const listener = dds_create_listener(&ear);
  dds_lset_data_available(
      listener, [](dds_entity_t reader, void* to) { static_cast<Ear*>(to)->take_all(reader); });
  const dds_entity_t reader =
      dds_create_reader(participant.get(), topic, qos.get(), listens ? listener : nullptr);
  dds_delete_listener(listener);
  std::atomic<bool> done = listens;
  std::thread waiter([&] {
    const dds_entity_t waitset = dds_create_waitset(participant.get());
    if (!listens) {
      dds_waitset_attach(waitset, dds_create_readcondition(reader, DDS_ANY_STATE), 0);
    }
    while (!done) {
      dds_waitset_wait(waitset, nullptr, 0, DDS_MSECS(100));
      ear.take_all(reader);
    }
  });
  talk(dds_create_writer(participant.get(), topic, qos.get(), nullptr), ear);
  done = true;
  waiter.join();
  const std::lock_guard lock(ear.mutex);
  std::sort(ear.round_trips.begin(), ear.round_trips.end());
  return std::chrono::duration<double>(ear.round_trips.at(ear.round_trips.size() / 2)).count();
}

}  // namespace

int main(int count, char** words) {
  try {
    const std::vector<std::string> arguments(words, words + count);
    std::cout << median_round_trip(std::stoul(arguments.at(1)), arguments.at(2) == "listener");
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
