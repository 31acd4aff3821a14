#include "runtime/live/feed.hpp"

#include <algorithm>

#include "runtime/live/describe.hpp"
#include "runtime/live/request.hpp"

namespace kinegraph::live {
namespace {

constexpr Time one_second = 1'000'000'000;

nlohmann::json reading_json(const ShownSignal& signal) {
  if (!signal.error.empty()) {
    return {{"error", signal.error}};
  }
  if (signal.published < 0) {
    return nullptr;
  }
  return {{"time", in_seconds(signal.published)},
          {"value", value_json(signal.tap.shape, signal.bytes.data())}};
}

const char* arming_name(Arming::State state) {
  if (state == Arming::State::tripped) {
    return "tripped";
  }
  return state == Arming::State::armed ? "armed" : "disarmed";
}

}  // namespace

FrameOrder Feed::order(const nlohmann::json& request) {
  const std::string name = viewer_of(request);
  auto signals = std::make_shared<Subscription>();
  signals->series_names = names_in(request, "series", most_series_asked);
  signals->value_names = names_in(request, "values", most_values_asked);
  // A cursor from beyond the present is one of another run.
  const Batch cursor = whole_in(request, "cursor", 0);
  constexpr std::size_t most_viewers = 64;
  if (viewers_.size() >= most_viewers && !viewers_.contains(name)) {
    viewers_.erase(std::min_element(viewers_.begin(), viewers_.end(), [](auto& a, auto& b) {
      return a.second.heard_at < b.second.heard_at;
    }));
  }
  Viewer& viewer = viewers_[name];
  const bool has_lapsed = !viewer.signals;
  viewer.heard_at = monotonic_now();
  if (has_lapsed || viewer.signals->series_names != signals->series_names ||
      viewer.signals->value_names != signals->value_names) {
    for (const std::string& signal : signals->series_names) {
      signals->series.push_back(collector_.plot(signal));
    }
    std::size_t numbers = 0;  // A name that is repeated is answered again, so it counts again.
    for (const std::string& signal : signals->value_names) {
      const ShownSignal& shown = *signals->values.emplace_back(collector_.show(signal));
      numbers += shown.error.empty() ? count_numbers(shown.tap.shape) : 0;
    }
    if (numbers > most_numbers_asked) {
      throw std::invalid_argument("these signals have too many numbers for one request");
    }
    viewer.signals = std::move(signals);
    refresh();
  }
  viewer.was_away = viewer.was_away || (has_lapsed && cursor > 0);
  constexpr std::size_t most_in_frame = std::size_t{1} << 18U;
  const std::size_t share = most_in_frame / std::max<std::size_t>(viewer.signals->series.size(), 1);
  return {name, viewer.signals, cursor <= collector_.batch() ? cursor : 0,
          std::min<std::size_t>(whole_in(request, "points", 1024), share)};
}

std::shared_ptr<const LargeSignal> Feed::fetch(const std::string& name) {
  std::shared_ptr<LargeSignal> signal = collector_.fetch(name);
  if (signal->error.empty()) {
    fetched_at_[signal] = monotonic_now();
  }
  return signal;
}

bool Feed::is_watched() const {
  return !fetched_at_.empty() || std::any_of(viewers_.begin(), viewers_.end(), [](auto& viewer) {
    return viewer.second.signals != nullptr;
  });
}

bool Feed::has_news(const FrameOrder& order) const {
  // After a pause with no viewers, the last batch is old news.
  const bool is_current = journal_ == nullptr || monotonic_now() - collected_at_ < one_second / 4;
  return order.cursor < collector_.batch() && is_current;
}

void Feed::collect() {
  const Time now = collected_at_ = monotonic_now();
  for (auto& viewer : viewers_) {
    if (now - viewer.second.heard_at > 10 * one_second) {
      viewer.second.signals.reset();
    }
  }
  std::erase_if(fetched_at_, [&](const auto& entry) { return now - entry.second > one_second; });
  refresh();
  read_journal();
  now_ = probe_.now();
  collector_.collect();
  if (const Census* census = collector_.take_census()) {
    status_ = status_writer_.write(model_, *census);
    status_batch_ = collector_.batch();
  }
  // In a huge graph, a status takes long to put into words.
  const Time interval = std::max<Time>(one_second / 4, 50'000 * model_.nodes.size());
  if (!is_watched()) {
    status_ = nullptr;
  } else if (journal_ != nullptr && (now - census_at_ >= interval || probe_.arming() != arming_)) {
    census_at_ = now;
    collector_.ask_for_census();
  }
  arming_ = probe_.arming();
}

void Feed::finish() {
  collector_.finish();
  read_journal();
  if (const Cause* fault = journal_->fault()) {
    note("fault", *fault);
  }
  journal_ = nullptr;
  collect();
}

void Feed::read_journal() {
  constexpr std::array<const char*, 4> kinds{"warning", "trip", "armed", "disarmed"};
  for (; journal_ != nullptr && journal_->notice(notices_read_) != nullptr; ++notices_read_) {
    const Notice& notice = *journal_->notice(notices_read_);
    note(kinds.at(static_cast<std::size_t>(notice.kind)), notice.cause);
  }
}

void Feed::note(const char* kind, const Cause& cause) { note(notice_json(model_, kind, cause)); }

void Feed::note(nlohmann::json notice) {
  notices_.emplace_back(collector_.batch() + 1, std::move(notice));
  constexpr std::size_t kept = 200;
  if (notices_.size() > kept) {
    notices_.pop_front();
  }
}

nlohmann::json Feed::frame(const FrameOrder& order) {
  Viewer& viewer = viewers_[order.viewer];
  std::vector<Loss> gaps = collector_.gaps_since(order.cursor);
  if (std::exchange(viewer.was_away, false)) {
    gaps.insert(gaps.begin(), {viewer.sent_until, now_});
  }
  nlohmann::json frame{{"cursor", collector_.batch()},
                       {"time", in_seconds(now_)},
                       {"arming", arming_name(arming_)},
                       {"status", status_batch_ > order.cursor ? status_ : nlohmann::json()}};
  nlohmann::json& series = frame["series"] = nlohmann::json::array();
  for (const auto& signal : order.signals->series) {
    series.push_back(signal->error.empty() ? signal->history.since(order.cursor, viewer.sent_until,
                                                                   order.most_points, gaps)
                                           : series_error(signal->error));
  }
  nlohmann::json& values = frame["values"] = nlohmann::json::array();
  for (const auto& signal : order.signals->values) {
    values.push_back(reading_json(*signal));
  }
  nlohmann::json& notices = frame["notices"] = nlohmann::json::array();
  for (const auto& [batch, notice] : notices_) {
    if (batch > order.cursor && batch <= collector_.batch()) {
      notices.push_back(notice);
    }
  }
  viewer.sent = collector_.batch();
  viewer.sent_until = now_;
  return frame;
}

bool Feed::has_viewer_behind() const {
  return std::any_of(viewers_.begin(), viewers_.end(), [&](const auto& viewer) {
    return viewer.second.sent < collector_.batch() &&
           collected_at_ - viewer.second.heard_at < 2 * one_second;
  });
}

}  // namespace kinegraph::live
