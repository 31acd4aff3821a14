// Plays a table that has been checked.
#pragma once

#include "nodes/csv/table.hpp"
#include "nodes/shared/playback/playback.hpp"

namespace kinegraph::csv {

using playback::Due;

/// Throws Error if the file has changed.
class Playback : public playback::Playback {
 public:
  /// The table must outlive it.
  Playback(const Table& table, bool paced, std::size_t ring_bytes = default_ring_bytes);
};

}  // namespace kinegraph::csv
