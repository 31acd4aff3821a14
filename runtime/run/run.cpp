#include "runtime/run/run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/read/limits.hpp"
#include "runtime/realtime/pacer.hpp"
#include "runtime/run/commentator.hpp"

namespace kinegraph {
namespace {

class Run {
 public:
  Run(const Plan& plan, const RunOptions& options)
      : plan_(plan),
        model_(plan.model),
        options_(options),
        paced_(options.realtime || plan.has_device),
        end_(options.length ? options.length : model_.flat.duration),
        period_(plan.clocks.front().longest_gap()),
        instance_(plan, {paced_, options.threads, options.allocations}),
        journal_(instance_.journal()),
        table_(model_, instance_),
        judge_(model_, instance_) {
    if (model_.until && !options.length) {
      const Leaf leaf = leaves_of(model_.until->shape).front();
      until_ = Reading(instance_.reading(*model_.until), leaf.offset);
      until_kind_ = leaf.kind;
    }
  }

  RunReport run() {
    {
      Commentator commentator(model_, journal_, options_, end_);
      if (instance_.start(options_.arm)) {
        observe_trips(0);
        run_started(commentator);
      } else {
        report_.ending = Ending::not_started;
        instance_.make_safe(0);
      }
      instance_.stop();
    }
    conclude();
    return std::move(report_);
  }

 private:
  bool stop_requested() const { return stop_.load(std::memory_order_relaxed); }

  void run_started(Commentator& commentator) {
    report_.ready_at = monotonic_now();
    if (!end_ && !model_.until && !journal_.has_finishers()) {
      commentator.say(
          "this graph has no end, so it runs until it is stopped (Ctrl-C, or use --for)");
    }
    if (plan_.has_actuator_device && !journal_.arming.armed()) {
      commentator.say("not armed, so nothing will move (use --arm, or a safety.switch node)");
    }
    if (options_.on_start) {
      options_.on_start();
    }
    if (!options_.sinks.empty()) {
      feed_.emplace(table_, options_.sinks, paced_);
    }
    // Last, so that no other thread inherits them.
    std::optional<Privileges> privileges;
    if (paced_) {
      report_.grant = privileges.emplace(options_.privileges).grant();
      if (!privileges->advice().empty()) {
        commentator.say("warning: " + privileges->advice());
      }
      constexpr Time usual_spin = 200'000;
      pacer_.emplace(options_.spin.value_or(std::min(usual_spin, period_ / 4)), stop_);
      instance_.set_origin(pacer_->origin());
    }
    const Time start = pacer_ ? pacer_->origin() : monotonic_now();
    const std::uint64_t allocated = options_.allocations != nullptr ? options_.allocations() : 0;
    report_.ending = tick(commentator);
    instance_.make_safe(report_.time);
    if (options_.allocations != nullptr) {
      report_.allocations = options_.allocations() - allocated + instance_.allocations_on_workers();
    }
    report_.wall = std::max<Time>(monotonic_now() - start, 1);
    privileges.reset();
    dropped_rows_ = feed_ ? feed_->dropped() : 0;
    feed_.reset();
  }

  Ending tick(Commentator& commentator) {
    const Time end = end_.value_or(static_cast<Time>(limits::seconds * 1e9));
    for (Time now = instance_.next(); now < end; now = instance_.next()) {
      if (stop_requested() || (pacer_ && !pacer_->wait_until(now))) {
        return Ending::stopped;
      }
      report_.time = now;
      if (!instance_.step()) {
        return Ending::fault;
      }
      ++report_.instants;
      commentator.reached(now);
      observe(now);
      if (pacer_ && !keep_up(now)) {
        return Ending::fault;
      }
      if (until_.stamp != nullptr && until_.stamp->published == now &&
          std::abs(load_scalar(until_kind_, until_.value)) > 0) {
        return Ending::until;
      }
      if (!options_.length && journal_.all_finished()) {
        return Ending::sources;
      }
    }
    if (pacer_ && !pacer_->wait_until(end)) {
      return Ending::stopped;
    }
    report_.time = end;
    return Ending::length;
  }

  void observe(Time now) {
    if (table_.observe(now) && feed_) {
      feed_->push(now);
    }
    judge_.observe(now);
    observe_trips(now);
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
    if (wall <= now + period_) {
      return true;
    }
    ++report_.overruns;
    if (model_.flat.overrun == OverrunPolicy::skip) {
      report_.skipped += instance_.skip_to(wall);
    } else if (model_.flat.overrun == OverrunPolicy::fault) {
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

  void conclude() {
    const Arming& arming = journal_.arming;
    report_.hash = table_.hash();
    report_.checks = judge_.results(report_.time);
    report_.counts = instance_.counts();
    if (dropped_rows_ > 0) {
      report_.counts.push_back(
          {"rows_dropped", dropped_rows_, "rows of --csv and --plot lost to a slow disk"});
      say(fmt::format(
          "warning: {} rows of output were dropped, since they could not be written in time",
          dropped_rows_));
    }
    report_.costs = instance_.costs();
    report_.parallel_levels = instance_.parallel_levels();
    report_.paced = paced_;
    if (pacer_) {
      const Histogram& lateness = pacer_->lateness();
      report_.lateness = {lateness.count(), lateness.percentile(0.5), lateness.percentile(0.99),
                          lateness.longest()};
    }
    report_.ended_tripped = arming.state() == Arming::State::tripped;
    if (arming.trips() > 0) {
      report_.last_trip = cause_text(model_, arming.last_trip());
    }
    if (const Cause* fault = journal_.fault()) {
      const bool started = report_.ending != Ending::not_started;
      report_.fault = cause_text(model_, *fault);
      report_.status = started ? ExitStatus::fault : ExitStatus::bad_input;
      say((started ? "fault: " : "cannot start: ") + report_.fault);
    } else if (report_.ended_tripped && !judge_.expects_trip_at(arming.last_trip().time)) {
      report_.status = ExitStatus::fault;
    } else if (std::any_of(report_.checks.begin(), report_.checks.end(),
                           [](const CheckResult& check) { return !check.passed; })) {
      report_.status = ExitStatus::check_failed;
    }
  }

  void say(const std::string& line) const {
    if (options_.on_message) {
      options_.on_message(line);
    }
  }

  const Plan& plan_;
  const Model& model_;
  const RunOptions& options_;
  const std::atomic<bool> never_ = false;
  const std::atomic<bool>& stop_ = options_.stop != nullptr ? *options_.stop : never_;
  bool paced_;
  std::optional<Time> end_;
  Time period_;  // the shortest
  Instance instance_;
  Journal& journal_;
  OutputTable table_;
  Judge judge_;
  Reading until_;
  std::uint32_t until_kind_ = KG_TYPE_BOOL;
  std::optional<Pacer> pacer_;
  std::optional<RowFeed> feed_;
  std::uint64_t dropped_rows_ = 0;
  RunReport report_;
};

}  // namespace

RunReport run(const Plan& plan, const RunOptions& options) { return Run(plan, options).run(); }

}  // namespace kinegraph
