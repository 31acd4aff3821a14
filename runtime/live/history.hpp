// The recent samples of one plotted signal, kept until every viewer has had time to fetch them.
#pragma once

#include <deque>

#include "runtime/live/thinning.hpp"

namespace kinegraph::live {

/// Samples are handed on in numbered batches. A viewer's cursor is the last batch that it has had.
using Batch = std::uint64_t;

class History {
 public:
  void add(Point point) { open_.push_back(point); }
  /// Makes a batch of what has been added, and drops the oldest beyond `most_points` or 30 s.
  void close(Batch batch, std::size_t most_points);

  /// A `Series` of what came after `cursor`. `gaps` are those that all signals share. `seen_until`
  /// is how far the viewer had got, and so where the gap begins if it has come too late.
  nlohmann::json since(Batch cursor, Time seen_until, std::size_t most_points,
                       std::vector<Loss> gaps) const;

 private:
  struct Chunk {
    Batch batch = 0;
    std::size_t samples = 0;
    std::size_t points = 0;
  };

  std::vector<Point> open_;
  std::deque<Chunk> chunks_;
  std::deque<Point>
      points_;  // of all chunks, in blocks of one size, which leave no holes in the heap
  Batch dropped_batch_ = 0;
  Time dropped_until_ = 0;
};

}  // namespace kinegraph::live
