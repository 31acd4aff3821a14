#include "runtime/run/run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/run/conclusion.hpp"
#include "runtime/run/tick.hpp"

namespace kinegraph {
namespace {

const std::atomic<bool> never = false;

class Run {
 public:
  Run(const Plan& plan, const RunOptions& options) : run_(plan, options) {}

  RunReport run() {
    {
      Commentator commentator(run_.model, run_.journal, run_.options, run_.length);
      if (start(commentator)) {
        run_.observe_trips(0);
        run_started(commentator);
      } else {
        run_.report.ending = Ending::not_started;
        run_.instance.make_safe(0);
      }
      run_.instance.stop();
      run_.journal.safe_frames.guardian = nullptr;
      run_.guardian.reset();
      if (run_.link) {
        run_.link->leave(run_.journal.fault() != nullptr);
      }
      fill_report();
      finish_recording();  // The disk may be slow, so only now that the devices are closed.
    }
    for (const std::string& line : last_words(run_.report, dropped_rows_)) {
      if (run_.options.on_message) {
        run_.options.on_message(line);
      }
    }
    return std::move(run_.report);
  }

 private:
  bool start(Commentator& commentator) {
    bool arm = run_.options.arm;
    try {
      if (!run_.model.host.empty()) {
        run_.link = std::make_unique<hosts::Link>(
            run_.plan, run_.instance, run_.options.hosts, run_.options.privileges.priority - 1,
            run_.end(), run_.stop,
            [&commentator](const std::string& line) { commentator.say(line); });
        arm = run_.link->meet(arm);
      }
      if (run_.plan.has_actuator_device) {
        run_.journal.safe_frames.guardian = &run_.guardian.emplace(
            run_.options.guardian, run_.options.privileges.priority, run_.stop);
      }
      starts_armed_ = arm || run_.plan.starts_armed;
      if (!run_.instance.start(arm)) {
        return false;
      }
      if (run_.link) {
        run_.link->begin();
        run_.length = run_.length || run_.link->end() < run_.end() ? std::optional(run_.link->end())
                                                                   : std::nullopt;
      }
      return true;
    } catch (const std::runtime_error& error) {
      run_.journal.runtime_fault(0, error.what());
      return false;
    }
  }

  void announce(Commentator& commentator) const {
    if (!run_.length && !run_.link && !run_.model.until && !run_.journal.has_finishers()) {
      commentator.say(
          "this graph has no end, so it runs until it is stopped (Ctrl-C, or use --for)");
    }
    if (run_.link && run_.link->rejoins()) {
      commentator.say(fmt::format("joining the run under way at t = {:.3f} s{}",
                                  kg::seconds(run_.link->joined()),
                                  run_.options.arm ? "; --arm counts only at its start" : ""));
    } else if (run_.link && !starts_armed_) {
      commentator.say(
          "not armed, so nothing will move (use --arm on each host that has an actuator device, or "
          "a safety.switch node)");
    } else if (!starts_armed_) {
      commentator.say("not armed, so nothing will move (use --arm, or a safety.switch node)");
    }
  }

  void run_started(Commentator& commentator) {
    run_.report.ready_at = monotonic_now();
    announce(commentator);
    if (run_.options.on_start) {
      run_.options.on_start();
    }
    if (!run_.options.sinks.empty()) {
      run_.feed.emplace(run_.table, run_.options.sinks, run_.paced);
    }
    if (run_.recorder) {
      run_.recorder->join_at(run_.link ? run_.link->joined() : 0);
      run_.recorder->begin(starts_armed_, run_.paced || run_.options.follow_clock,
                           [&commentator](const std::string& line) { commentator.say(line); });
    }
    for (Watcher* watcher : run_.options.watchers) {
      watcher->begin(run_.plan, run_.instance);
    }
    // Last, so that no other thread inherits them.
    std::optional<Privileges> privileges;
    if (run_.paced) {
      run_.report.grant = privileges.emplace(run_.options.privileges).grant();
      if (!privileges->advice().empty()) {
        commentator.say("warning: " + privileges->advice());
      }
    }
    if (run_.paced || run_.options.follow_clock) {
      constexpr Time usual_spin = 200'000;
      run_.pacer.emplace(
          run_.options.spin.value_or(run_.paced ? std::min(usual_spin, run_.period / 4) : 0),
          run_.stop);
      if (run_.link) {
        run_.pacer->set_origin(run_.link->origin());
      }
      run_.instance.set_origin(run_.pacer->origin());
    }
    const Time start =
        run_.pacer ? run_.pacer->origin() + (run_.link ? run_.link->joined() : 0) : monotonic_now();
    const std::uint64_t allocated =
        run_.options.allocations != nullptr ? run_.options.allocations() : 0;
    run_.report.ending = tick(run_, commentator);
    // No instant is left to trip in.
    if (run_.guardian && run_.guardian->take_alarm() && run_.journal.arming.armed() &&
        run_.report.ending != Ending::fault) {
      run_.journal.runtime_fault(run_.report.time, Guardian::alarm_text);
      run_.report.ending = Ending::fault;
    }
    run_.instance.make_safe(run_.report.time);
    if (run_.guardian) {
      run_.guardian->rest();
    }
    if (run_.options.allocations != nullptr) {
      run_.report.allocations =
          run_.options.allocations() - allocated + run_.instance.allocations_on_workers();
    }
    run_.report.wall = std::max<Time>(monotonic_now() - start, 1);
    privileges.reset();
    for (Watcher* watcher : run_.options.watchers) {
      watcher->end();
    }
    dropped_rows_ = run_.feed ? run_.feed->dropped() : 0;
    run_.feed.reset();
  }

  void fill_report() {
    run_.report.hash = run_.table.hash();
    conclude(run_.report, run_.model, run_.instance, run_.judge);
    if (run_.link) {
      run_.report.host = run_.model.host;
      run_.report.joined = run_.report.ending != Ending::not_started ? run_.link->joined() : 0;
      run_.report.peers = run_.link->reports();
      run_.link->add_counts(run_.report.counts);
    }
    if (dropped_rows_ > 0) {
      run_.report.counts.push_back(
          {"rows_dropped", dropped_rows_, "rows of --csv and --plot lost to a slow disk"});
    }
    run_.report.paced = run_.paced;
    if (run_.pacer) {
      const Histogram& lateness = run_.pacer->lateness();
      run_.report.lateness = {lateness.count(), lateness.percentile(0.5), lateness.percentile(0.99),
                              lateness.longest()};
    }
  }

  void finish_recording() {
    if (!run_.recorder || run_.report.ending == Ending::not_started) {
      return;
    }
    const RecordReport& recording = run_.report.recording.emplace(
        run_.recorder->finish({std::string(ending_name(run_.report.ending)), run_.report.time,
                               static_cast<std::uint32_t>(run_.report.status), run_.report.hash,
                               run_.cut_short ? "" : run_.report.fault}));
    // A paced run may lose a part of its recording; any other has promised not to.
    if (!recording.has_graph ||
        (!run_.paced && (recording.gap_count > 0 || !recording.error.empty()))) {
      run_.report.status = ExitStatus::fault;
    }
  }

  RunParts run_;
  bool starts_armed_ = false;
  std::uint64_t dropped_rows_ = 0;
};

}  // namespace

RunParts::RunParts(const Plan& planned, const RunOptions& asked)
    : plan(planned),
      model(plan.model),
      options(asked),
      stop(options.stop != nullptr ? *options.stop : never),
      length(options.length ? options.length : model.flat.duration),
      period(plan.clocks.front().longest_gap()),
      paced(options.realtime || plan.has_device || !model.host.empty()),
      instance(plan, {paced, options.threads, options.allocations,
                      options.without_sinks ? Bench::sinks : Bench::none}),
      journal(instance.journal()),
      table(model, instance),
      judge(model, instance) {
  if (options.stop_at) {
    length = std::min(length.value_or(end_of_time), *options.stop_at);
  }
  if (model.until && !options.length) {
    const Leaf leaf = leaves_of(model.until->shape).front();
    until = Reading(instance.reading(*model.until), leaf.offset);
    until_kind = leaf.kind;
  }
  if (options.record) {
    recorder.emplace(plan, instance, *options.record, !paced, stop);
  }
}

std::string_view ending_name(Ending ending) {
  constexpr std::array<std::string_view, 6> names{"length",  "until", "sources",
                                                  "stopped", "fault", "not_started"};
  return names.at(static_cast<std::size_t>(ending));
}

RunReport run(const Plan& plan, const RunOptions& options) { return Run(plan, options).run(); }

}  // namespace kinegraph
