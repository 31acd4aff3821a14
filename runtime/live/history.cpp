#include "runtime/live/history.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace kinegraph::live {

void History::close(Batch batch, std::size_t most_points) {
  if (open_.empty()) {
    return;
  }
  // However fast the signal, several batches fit.
  const std::size_t samples = open_.size();
  thin(open_, most_points / 8);
  chunks_.push_back({batch, samples, open_.size()});
  points_.insert(points_.end(), open_.begin(), open_.end());
  open_ = std::vector<Point>();
  // A batch is longer on a busy computer, so their number alone would let the memory wander.
  constexpr std::size_t most_batches = 1024;
  constexpr Time longest = 30'000'000'000;
  const auto is_too_long = [&] {
    return chunks_.size() > 1 && points_.size() > most_batches &&
           points_.back().time - points_[chunks_.front().points - 1].time > longest;
  };
  for (; points_.size() > most_points || chunks_.size() > most_batches || is_too_long();
       chunks_.pop_front()) {
    const auto end = points_.begin() + static_cast<std::ptrdiff_t>(chunks_.front().points);
    dropped_batch_ = chunks_.front().batch;
    dropped_until_ = end[-1].time;
    points_.erase(points_.begin(), end);
  }
}

nlohmann::json History::since(Batch cursor, Time seen_until, std::size_t most_points,
                              std::vector<Loss> gaps) const {
  if (cursor > 0 && cursor < dropped_batch_) {
    gaps.insert(gaps.begin(), {std::min(seen_until, dropped_until_), dropped_until_});
  }
  std::size_t count = 0;
  std::size_t samples = 0;
  for (auto chunk = chunks_.rbegin(); chunk != chunks_.rend() && chunk->batch > cursor; ++chunk) {
    count += chunk->points;
    samples += chunk->samples;
  }
  std::vector<Point> points(points_.end() - static_cast<std::ptrdiff_t>(count), points_.end());
  thin(points, most_points);
  return series_json(points, samples, gaps);
}

}  // namespace kinegraph::live
