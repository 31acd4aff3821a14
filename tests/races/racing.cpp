#include <atomic>
#include <chrono>
#include <kinegraph/node.hpp>
#include <thread>

namespace {

std::atomic<int> inside = 0;
int shared_by_all = 0;

}  // namespace

/// Takes long enough to be worth a thread. With `races`, it writes a global, as a careless node
/// does, but only while another is in its step: the race is then certain, and owes nothing to luck.
struct Racing {
  kg::Output<double> out{"out", "how often it has stepped beside another"};
  kg::Param<bool> races{"races", ""};

  struct State {
    double meetings = 0;
  };

  void step(State& state) const {
    // Relaxed, so that it orders nothing.
    inside.fetch_add(1, std::memory_order_relaxed);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    if (inside.load(std::memory_order_relaxed) > 1) {
      ++state.meetings;
      if (*races) {
        ++shared_by_all;
      }
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    inside.fetch_sub(1, std::memory_order_relaxed);
    out.publish(state.meetings);
  }
};
KINEGRAPH_NODE(Racing, "test.racing");
