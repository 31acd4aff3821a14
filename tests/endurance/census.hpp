// Counts the samples in a recording against those that the rates call for. It reads the file from
// the MCAP specification alone, and shares no code with the writer or with `replay`.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace kgtest {

/// `steps` samples in `per` ns: the k-th is due at delay + floor(k * per / steps).
struct Schedule {
  std::int64_t steps = 1;
  std::int64_t per = 0;  // 0 if the topic keeps to none
  std::int64_t delay = 0;
};

/// from <= t < to, in ns.
struct Stretch {
  std::int64_t from = 0;
  std::int64_t to = 0;
};

struct TopicCount {
  std::int64_t samples = 0;
  std::int64_t first = -1;  // ns
  std::int64_t last = -1;
  // From the first sample to the end of the run:
  std::int64_t lost_in_gaps = 0;
  std::int64_t lost_elsewhere = 0;
  std::int64_t misplaced = 0;  // off the schedule, repeated, or in a gap
};

struct Census {
  std::map<std::string, TopicCount> topics;
  std::int64_t messages = 0;
  std::int64_t chunks = 0;
  std::int64_t indexed_chunks = 0;  // that the summary lists, in order and at their places
  std::vector<std::string> tunings;
};

/// Throws if the file is not whole.
Census take_census(const std::string& path, const std::map<std::string, Schedule>& schedules,
                   const std::vector<Stretch>& gaps, std::int64_t end);

}  // namespace kgtest
