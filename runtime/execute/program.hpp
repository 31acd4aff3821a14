// A flat, precomputed list of calls, in runs that share a clock.
#pragma once

#include <kinegraph/abi.h>

#include <atomic>
#include <cstdint>
#include <span>
#include <thread>
#include <type_traits>
#include <vector>

#include "runtime/execute/clock.hpp"

namespace kinegraph {

struct Call {
  kg_call function;
  void* object;
  void* state;
};

/// A call of one of the runtime's own objects. A method that returns a bool is false after a fault.
template <auto Method, class Object>
Call call_of(Object& object) {
  return {[](void* self, void* /*state*/, const kg_tick* /*tick*/) {
            if constexpr (std::is_void_v<decltype((static_cast<Object*>(self)->*Method)())>) {
              (static_cast<Object*>(self)->*Method)();
              return 0;
            } else {
              return (static_cast<Object*>(self)->*Method)() ? 0 : 1;
            }
          },
          &object, nullptr};
}

struct Segment {
  const Clock* clock;  // nullptr: at every instant
  std::uint32_t begin;
  std::uint32_t end;

  bool due() const { return clock == nullptr || clock->due; }
};

class Runner;

/// How many allocations the calling thread has made.
using AllocationCounter = std::uint64_t (*)();

class Program {
 public:
  Program(const Moment& moment, AllocationCounter allocations)
      : moment_(moment), allocations_(allocations) {}

  /// `runner` is given with the call that steps a node.
  void add(const Clock* clock, Call call, Runner* runner = nullptr);

  std::uint32_t size() const { return static_cast<std::uint32_t>(calls_.size()); }
  Call& call(std::uint32_t index) { return calls_[index]; }
  const Runner* runner(std::uint32_t index) const { return runners_[index]; }
  const std::vector<Segment>& segments() const { return segments_; }
  /// Those made in calls on other threads than the one that built it.
  std::uint64_t allocations_elsewhere() const { return allocations_elsewhere_; }

  // Each stops at a fault, and is then false.
  bool run() { return segments_.empty() || run(segments_); }
  bool run(std::span<const Segment> segments);

 private:
  bool run_measured(const Segment& segment, const kg_tick* tick);
  bool failed(std::size_t index) const;

  const Moment& moment_;
  AllocationCounter allocations_;
  std::thread::id home_ = std::this_thread::get_id();
  std::atomic<std::uint64_t> allocations_elsewhere_ = 0;
  std::vector<Call> calls_;
  std::vector<Runner*> runners_;
  std::vector<Segment> segments_;
};

}  // namespace kinegraph
