#include "runtime/run/run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/hosts/link.hpp"
#include "runtime/read/limits.hpp"
#include "runtime/realtime/pacer.hpp"
#include "runtime/run/commentator.hpp"
#include "runtime/run/conclusion.hpp"
#include "runtime/tune/tuner.hpp"

namespace kinegraph {
namespace {

// The first endings are those that hosts tell each other.
static_assert(static_cast<int>(hosts::Reason::stopped) == static_cast<int>(Ending::stopped));

class Run {
 public:
  Run(const Plan& plan, const RunOptions& options)
      : plan_(plan),
        model_(plan.model),
        options_(options),
        paced_(options.realtime || plan.has_device || !model_.host.empty()),
        end_(options.length ? options.length : model_.flat.duration),
        period_(plan.clocks.front().longest_gap()),
        instance_(plan, {paced_, options.threads, options.allocations,
                         options.without_sinks ? Bench::sinks : Bench::none}),
        journal_(instance_.journal()),
        table_(model_, instance_),
        judge_(model_, instance_) {
    if (options.stop_at) {
      end_ = std::min(end_.value_or(end_of_time), *options.stop_at);
    }
    if (model_.until && !options.length) {
      const Leaf leaf = leaves_of(model_.until->shape).front();
      until_ = Reading(instance_.reading(*model_.until), leaf.offset);
      until_kind_ = leaf.kind;
    }
    if (options.record) {
      recorder_.emplace(plan, instance_, *options.record, !paced_, stop_);
    }
  }

  RunReport run() {
    {
      Commentator commentator(model_, journal_, options_, end_);
      if (start(commentator)) {
        observe_trips(0);
        run_started(commentator);
      } else {
        report_.ending = Ending::not_started;
        instance_.make_safe(0);
      }
      instance_.stop();
      journal_.safe_frames.guardian = nullptr;
      guardian_.reset();
      if (link_) {
        link_->leave(journal_.fault() != nullptr);
      }
      fill_report();
      finish_recording();  // The disk may be slow, so only now that the devices are closed.
    }
    for (const std::string& line : last_words(report_, dropped_rows_)) {
      if (options_.on_message) {
        options_.on_message(line);
      }
    }
    return std::move(report_);
  }

 private:
  bool stop_requested() const { return stop_.load(std::memory_order_relaxed); }

  Time end() const { return end_.value_or(static_cast<Time>(limits::seconds * 1e9)); }

  bool start(Commentator& commentator) {
    bool arm = options_.arm;
    try {
      if (!model_.host.empty()) {
        link_.emplace(plan_, instance_, options_.hosts, options_.privileges.priority - 1, end(),
                      stop_, [&commentator](const std::string& line) { commentator.say(line); });
        arm = link_->meet(arm);
      }
      if (plan_.has_actuator_device) {
        journal_.safe_frames.guardian =
            &guardian_.emplace(options_.guardian, options_.privileges.priority, stop_);
      }
      starts_armed_ = arm || plan_.starts_armed;
      if (!instance_.start(arm)) {
        return false;
      }
      if (link_) {
        link_->begin();
        end_ = end_ || link_->end() < end() ? std::optional(link_->end()) : std::nullopt;
      }
      return true;
    } catch (const std::runtime_error& error) {
      journal_.runtime_fault(0, error.what());
      return false;
    }
  }

  void run_started(Commentator& commentator) {
    report_.ready_at = monotonic_now();
    if (!end_ && !link_ && !model_.until && !journal_.has_finishers()) {
      commentator.say(
          "this graph has no end, so it runs until it is stopped (Ctrl-C, or use --for)");
    }
    if (link_ && link_->rejoins()) {
      commentator.say(fmt::format("joining the run under way at t = {:.3f} s{}",
                                  kg::seconds(link_->joined()),
                                  options_.arm ? "; --arm counts only at its start" : ""));
    } else if (link_ && !starts_armed_) {
      commentator.say(
          "not armed, so nothing will move (use --arm on each host that has an actuator device, or "
          "a safety.switch node)");
    } else if (!starts_armed_) {
      commentator.say("not armed, so nothing will move (use --arm, or a safety.switch node)");
    }
    if (options_.on_start) {
      options_.on_start();
    }
    if (!options_.sinks.empty()) {
      feed_.emplace(table_, options_.sinks, paced_);
    }
    if (recorder_) {
      recorder_->join_at(link_ ? link_->joined() : 0);
      recorder_->begin(starts_armed_, paced_ || options_.follow_clock,
                       [&commentator](const std::string& line) { commentator.say(line); });
    }
    for (Watcher* watcher : options_.watchers) {
      watcher->begin(plan_, instance_);
    }
    // Last, so that no other thread inherits them.
    std::optional<Privileges> privileges;
    if (paced_) {
      report_.grant = privileges.emplace(options_.privileges).grant();
      if (!privileges->advice().empty()) {
        commentator.say("warning: " + privileges->advice());
      }
    }
    if (paced_ || options_.follow_clock) {
      constexpr Time usual_spin = 200'000;
      pacer_.emplace(options_.spin.value_or(paced_ ? std::min(usual_spin, period_ / 4) : 0), stop_);
      if (link_) {
        pacer_->set_origin(link_->origin());
      }
      instance_.set_origin(pacer_->origin());
    }
    const Time start = pacer_ ? pacer_->origin() + (link_ ? link_->joined() : 0) : monotonic_now();
    const std::uint64_t allocated = options_.allocations != nullptr ? options_.allocations() : 0;
    report_.ending = link_ ? tick_among_hosts(commentator) : tick(commentator);
    // No instant is left to trip in.
    if (guardian_ && guardian_->take_alarm() && journal_.arming.armed() &&
        report_.ending != Ending::fault) {
      journal_.runtime_fault(report_.time, Guardian::alarm_text);
      report_.ending = Ending::fault;
    }
    instance_.make_safe(report_.time);
    if (guardian_) {
      guardian_->rest();
    }
    if (options_.allocations != nullptr) {
      report_.allocations = options_.allocations() - allocated + instance_.allocations_on_workers();
    }
    report_.wall = std::max<Time>(monotonic_now() - start, 1);
    privileges.reset();
    for (Watcher* watcher : options_.watchers) {
      watcher->end();
    }
    dropped_rows_ = feed_ ? feed_->dropped() : 0;
    feed_.reset();
  }

  Ending tick(Commentator& commentator) {
    const Time end = this->end();
    for (Time now = instance_.next(); now < end; now = instance_.next()) {
      if (stop_requested() || (pacer_ && !wait_until(now))) {
        return interruption();
      }
      report_.time = now;
      if (!work_through(now)) {
        return Ending::fault;
      }
      commentator.reached(now);
      if (is_until(now)) {
        return Ending::until;
      }
      if (!options_.length && journal_.all_finished()) {
        return Ending::sources;
      }
    }
    if (pacer_ && !wait_until(end)) {
      return interruption();
    }
    report_.time = end;
    return Ending::length;
  }

  bool is_until(Time now) const {
    return until_.stamp != nullptr && until_.stamp->published == now &&
           std::abs(load_scalar(until_kind_, until_.value)) > 0;
  }

  Ending tick_among_hosts(Commentator& commentator) {
    while (true) {
      if (const std::optional<Ending> ending = wait_among_hosts()) {
        return end_among_hosts(*ending);
      }
      const Time now = instance_.next();
      report_.time = std::min(now, end());
      if (now >= end()) {
        return Ending::length;
      }
      if (!work_through(now)) {
        return Ending::fault;
      }
      commentator.reached(now);
      if (is_until(now)) {
        return end_among_hosts(Ending::until);
      }
    }
  }

  /// For the next instant, which a sample from another host may bring forward.
  std::optional<Ending> wait_among_hosts() {
    for (bool arrived = false;;) {
      link_->look(*pacer_);
      if (const std::optional<hosts::Reason> reason = link_->ending()) {
        return static_cast<Ending>(*reason);
      }
      if (!options_.length && link_->all_finished()) {
        return Ending::sources;
      }
      if (arrived) {
        return std::nullopt;
      }
      const Time next = std::min(instance_.next(), end());
      arrived = next - pacer_->wall() <= link_->look_every() + pacer_->spin();
      if (stop_requested() || !(arrived ? wait_until(next) : !guardian_ || beat())) {
        return interruption();
      }
      if (!arrived) {
        Pacer::doze(link_->look_every());
      }
    }
  }

  /// Another host may have gone a little further before it heard, and then this one follows.
  Ending end_among_hosts(Ending ending) {
    if (ending == Ending::fault) {
      return ending;
    }
    const Time last = link_->agree_on_end(static_cast<hosts::Reason>(ending), report_.time);
    while (instance_.next() <= last) {
      report_.time = instance_.next();
      if ((guardian_ && !beat()) || !work_through(report_.time)) {
        return Ending::fault;
      }
    }
    report_.time = std::max(report_.time, last);
    return ending;
  }

  Ending interruption() const {
    return journal_.fault() != nullptr ? Ending::fault : Ending::stopped;
  }

  /// False if the run is to end first. However slow the graph, the guardian hears from the tick.
  bool wait_until(Time instant) {
    constexpr Time slice = 5'000'000;
    while (guardian_ && pacer_->wall() < instant - 2 * slice) {
      if (stop_requested() || !beat()) {
        return false;
      }
      Pacer::doze(slice);
    }
    return pacer_->wait_until(instant) && (!guardian_ || beat());
  }

  bool beat() {
    journal_.safe_frames.hand_over();
    if (!guardian_->beat(monotonic_now())) {
      journal_.runtime_fault(report_.time, "the guardian has died or stopped");
      return false;
    }
    return true;
  }

  /// False after a fault.
  bool work_through(Time now) {
    if (options_.tuner != nullptr && options_.tuner->newest() != retuning_) {
      retuning_ = options_.tuner->newest();
      instance_.retune(*retuning_);
    }
    if (recorder_) {
      recorder_->open(now, table_.hash(), retuning_);
    }
    for (Watcher* watcher : options_.watchers) {
      watcher->before_instant(now);
    }
    pass_on_requests(now);
    if (link_) {
      link_->before_instant(now);
    }
    cut_short_ = !instance_.step();
    if (!cut_short_) {
      ++report_.instants;
      if (link_) {
        link_->after_instant(now);
      }
      observe(now);
    } else if (recorder_) {
      recorder_->fault();
    }
    const bool good = !cut_short_ && (!pacer_ || keep_up(now));
    if (recorder_) {
      recorder_->close();
    }
    return good;
  }

  void pass_on_requests(Time now) {
    if (guardian_ && guardian_->take_alarm()) {
      journal_.request(KG_EVENT_TRIP, Guardian::alarm_text, now);
    }
    const unsigned asked = options_.requests != nullptr ? options_.requests->take() : 0;
    for (unsigned event = 0; asked >> event != 0; ++event) {
      if ((asked >> event & 1U) != 0) {
        journal_.request(event, "the operator asked for it", now);
      }
    }
  }

  void observe(Time now) {
    if (table_.observe(now) && feed_) {
      feed_->push(now);
    }
    judge_.observe(now);
    observe_trips(now);
    for (Watcher* watcher : options_.watchers) {
      watcher->after_instant(now, report_.overruns);
    }
  }

  void observe_trips(Time now) {
    if (journal_.arming.trips() != report_.trips) {
      report_.trips = journal_.arming.trips();
      judge_.observe_trip(now);
    }
  }

  /// An instant overruns if its work ends more than the graph's shortest period after it.
  bool keep_up(Time now) {
    const Time wall = pacer_->wall();
    if (wall <= now + period_ || (link_ && now < link_->joined())) {
      return true;
    }
    ++report_.overruns;
    if (paced_ && model_.flat.overrun == OverrunPolicy::skip) {
      journal_.incidents.note(Incident::Kind::skipped_instants, {}, wall);
      report_.skipped += instance_.skip_to(wall);
      if (link_) {
        link_->skip_to(wall);
      }
    } else if (paced_ && model_.flat.overrun == OverrunPolicy::fault) {
      std::array<char, 128> text{};
      fmt::format_to_n(
          text.data(), text.size() - 1,
          R"(an overrun: the instant ended {} us past its deadline, and "overrun" is "fault")",
          (wall - now - period_) / 1000);
      journal_.runtime_fault(now, text.data());
      return false;
    }
    return true;
  }

  void fill_report() {
    report_.hash = table_.hash();
    conclude(report_, model_, instance_, judge_);
    if (link_) {
      report_.host = model_.host;
      report_.joined = report_.ending != Ending::not_started ? link_->joined() : 0;
      report_.peers = link_->reports();
      link_->add_counts(report_.counts);
    }
    if (dropped_rows_ > 0) {
      report_.counts.push_back(
          {"rows_dropped", dropped_rows_, "rows of --csv and --plot lost to a slow disk"});
    }
    report_.paced = paced_;
    if (pacer_) {
      const Histogram& lateness = pacer_->lateness();
      report_.lateness = {lateness.count(), lateness.percentile(0.5), lateness.percentile(0.99),
                          lateness.longest()};
    }
  }

  void finish_recording() {
    if (!recorder_ || report_.ending == Ending::not_started) {
      return;
    }
    const RecordReport& recording = report_.recording.emplace(
        recorder_->finish({std::string(ending_name(report_.ending)), report_.time,
                           static_cast<std::uint32_t>(report_.status), report_.hash,
                           cut_short_ ? "" : report_.fault}));
    // A paced run may lose a part of its recording; any other has promised not to.
    if (!recording.has_graph ||
        (!paced_ && (recording.gap_count > 0 || !recording.error.empty()))) {
      report_.status = ExitStatus::fault;
    }
  }

  const Plan& plan_;
  const Model& model_;
  const RunOptions& options_;
  const std::atomic<bool> never_ = false;
  const std::atomic<bool>& stop_ = options_.stop != nullptr ? *options_.stop : never_;
  bool paced_;
  std::optional<Time> end_;
  Time period_;                       // the shortest
  std::optional<Guardian> guardian_;  // before the instance, to outlast its devices
  Instance instance_;
  Journal& journal_;
  OutputTable table_;
  Judge judge_;
  Reading until_;
  std::uint32_t until_kind_ = KG_TYPE_BOOL;
  std::optional<Pacer> pacer_;
  std::optional<RowFeed> feed_;
  std::optional<Recorder> recorder_;
  std::optional<hosts::Link> link_;
  bool starts_armed_ = false;
  const Retuning* retuning_ = nullptr;
  bool cut_short_ = false;  // the last instant, by a fault
  std::uint64_t dropped_rows_ = 0;
  RunReport report_;
};

}  // namespace

std::string_view ending_name(Ending ending) {
  constexpr std::array<std::string_view, 6> names{"length",  "until", "sources",
                                                  "stopped", "fault", "not_started"};
  return names.at(static_cast<std::size_t>(ending));
}

RunReport run(const Plan& plan, const RunOptions& options) { return Run(plan, options).run(); }

}  // namespace kinegraph
