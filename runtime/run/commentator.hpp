// Tells the user what happens during a run, from a thread of its own.
#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include "runtime/run/run.hpp"

namespace kinegraph {

/// As in `node "pid" (control.pid) at t = 1.5 s: TEXT`.
std::string cause_text(const Model& model, const Cause& cause);

class Commentator {
 public:
  Commentator(const Model& model, const Journal& journal, const RunOptions& options,
              std::optional<Time> end);
  Commentator(const Commentator&) = delete;
  Commentator& operator=(const Commentator&) = delete;
  /// Says what is still to be said.
  ~Commentator();

  /// For the tick.
  void reached(Time now) { now_.store(now, std::memory_order_relaxed); }
  /// Not for the tick: it takes a lock.
  void say(const std::string& line);

 private:
  void pass_on_notices();

  const Model& model_;
  const Journal& journal_;
  const RunOptions& options_;
  std::atomic<Time> now_ = 0;
  std::size_t said_ = 0;
  std::mutex mutex_;
  std::condition_variable closed_;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace kinegraph
