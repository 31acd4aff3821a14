#include "runtime/replay/rerun.hpp"

#include <fmt/core.h>

#include "runtime/read/json.hpp"
#include "runtime/record/format.hpp"
#include "runtime/replay/casting.hpp"
#include "runtime/replay/changes.hpp"
#include "runtime/replay/coverage.hpp"

namespace kinegraph {

Rerun::Rerun(Recording& recording, const Plan& plan, const ReplayOptions& options,
             ReplayReport& report)
    : recording_(recording),
      manifest_(recording.manifest()),
      plan_(plan),
      options_(options),
      report_(report),
      tuner_(plan.model),
      instance_(plan, {.threads = options.threads,
                       .bench = Bench::all_but_recomputed,
                       .was_paced = manifest_.paced}),
      recorded_(recording),
      counterparts_(manifest_, plan.model),
      player_(recording, recorded_, counterparts_, plan.model, instance_),
      comparison_(manifest_, recorded_, counterparts_, plan.model, instance_, options),
      outputs_(plan.model, instance_),
      judge_(plan.model, instance_),
      row_(outputs_.row_bytes()) {
  instance_.set_witness(this);
  voice_.on_message = options.on_message;
  voice_.on_progress = options.on_progress;
}

std::string Rerun::choose_start(std::vector<std::string>& notes) {
  if (report_.is_what_if && comparison_.is_empty()) {
    return "the changed graph computes none of the recorded signals, so there is nothing to "
           "compare";
  }
  const Time wanted = options_.from.value_or(0);
  std::string why;
  const std::optional<Time> start = wanted > 0 ? find_start(recording_, wanted, why) : 0;
  if (!start) {
    return why;
  }
  if (*start > 0 || (wanted > 0 && manifest_.snapshot_every == 0)) {
    why = snapshot_misfit(manifest_, plan_.model, instance_);
    report_.from = why.empty() ? *start : 0;
    if (!why.empty()) {
      notes.push_back(fmt::format("warning: {}, so the replay starts from 0", why));
    }
  }
  if (report_.from > wanted) {
    notes.push_back(
        fmt::format("warning: the recording has a gap or damage in the way of {} s, so the replay "
                    "starts at {} s",
                    kg::seconds(wanted), kg::seconds(report_.from)));
  }
  if (report_.from > 0 && report_.is_what_if) {
    notes.push_back(
        fmt::format("warning: the state at {} s is that of the unchanged run, so the change acts "
                    "only from then on",
                    kg::seconds(report_.from)));
  }
  if (wanted > 0) {
    recording_.rewind(report_.from);
  }
  return {};
}

void Rerun::run(const std::vector<RowSink*>& sinks) {
  sinks_ = sinks;
  const Time began = monotonic_now();
  const Span* span = first_span();
  const std::size_t earlier_damage = report_.from > 0 ? recording_.damage().size() : 0;
  Time until = report_.from > 0 && span != nullptr ? span->from : 0;
  commentator_.emplace(plan_.model, instance_.journal(), voice_, std::nullopt);
  std::string impossible;
  if (start(span)) {
    for (Watcher* watcher : options_.watchers) {
      watcher->begin(plan_, instance_);
    }
    for (; span != nullptr && span->from == until && going_; span = recording_.next()) {
      // The writer would have closed a span in between. Going on could take years.
      if (!report_.is_what_if && span->until - 1 - instance_.next() > format::chunk_time) {
        impossible = fmt::format(
            "the chunk that ends at {} s is damaged: it claims more time than a chunk can hold",
            kg::seconds(span->until - 1));
        break;
      }
      play(*span);
      until = span->until;
    }
    for (Watcher* watcher : options_.watchers) {
      watcher->end();
    }
  }
  instance_.stop();
  commentator_.reset();
  const bool faulted_early = !going_ && (span != nullptr || report_.to + 1 < until);
  if (report_.status == ExitStatus::fine) {
    report_.holes = find_holes(recording_, span, until);
    report_.damage.assign(recording_.damage().begin() + earlier_damage, recording_.damage().end());
    if (!impossible.empty()) {
      report_.damage.push_back(impossible);
    }
    conclude(faulted_early || !impossible.empty());
  }
  report_.wall = std::max<Time>(monotonic_now() - began, 1);
}

const Span* Rerun::first_span() {
  const Span* span = recording_.next();
  while (span != nullptr && span->until <= report_.from) {
    span = recording_.next();
  }
  return span;
}

bool Rerun::refuse(const std::string& why) {
  report_.status = ExitStatus::bad_input;
  report_.refusal = fmt::format("kinegraph: {}\n", why);
  return false;
}

bool Rerun::start(const Span* span) {
  Frame first{report_.from, {}, {}};
  for (std::size_t i = 0; span != nullptr && i < span->frames.size(); ++i) {
    first = span->frames[i].time == report_.from ? span->frames[i] : first;
  }
  player_.start(report_.from == 0 ? first : Frame());
  if (!instance_.start(manifest_.armed)) {
    return refuse("cannot start: " + cause_text(plan_.model, *instance_.journal().fault()));
  }
  player_.hooks();
  report_.to = report_.from;
  if (report_.from == 0) {
    if (manifest_.joined > 0) {
      instance_.join_at(manifest_.joined);
    }
    observe_trips(0);
    return true;
  }
  const Event* snapshot = first.find(format::snapshot);
  if (snapshot == nullptr || snapshot->data.size() != manifest_.snapshot_bytes) {
    return refuse(fmt::format("the snapshot at {} s is malformed", kg::seconds(report_.from)));
  }
  retune(snapshot->text);
  StateStream stream = StateStream::out_of(snapshot->data.data());
  instance_.transfer(stream);
  outputs_.resume(static_cast<std::uint64_t>(snapshot->value));
  arming_ = static_cast<std::uint32_t>(instance_.journal().arming.state());
  trips_ = instance_.journal().arming.trips();
  return true;
}

void Rerun::retune(std::string_view in_force) {
  const Source text{"", std::string(in_force), ""};
  Arena arena;
  Diagnostics ignored;
  std::vector<std::string> assignments;
  for (const Value& item : parse_json(text, arena, ignored).items) {
    if (!sets_the_same(options_.sets, item.text)) {
      assignments.emplace_back(item.text);
    } else if (!std::exchange(warned_of_masking_, true)) {
      commentator_->say(fmt::format("warning: the run was tuned with {}; your --set holds instead",
                                    quote(item.text)));
    }
  }
  if (const std::string why = tuner_.set_all(assignments); why.empty()) {
    if (tuner_.newest() != nullptr) {
      instance_.retune(*tuner_.newest());
    }
  } else if (!std::exchange(warned_of_tuning_, true)) {
    commentator_->say("warning: a parameter that was tuned during the run is left as it is: " +
                      why);
  }
}

void Rerun::play(const Span& span) {
  for (const Frame& frame : span.frames) {
    if (frame.time >= report_.from) {
      run_until(frame.time);
      instance_.wake_at(frame.time);
      step(frame);
    }
  }
  run_until(span.until);
}

void Rerun::run_until(Time time) {
  while (going_ && instance_.next() < time) {
    step({instance_.next(), {}, {}});
  }
}

void Rerun::step(const Frame& frame) {
  if (going_ && options_.stop != nullptr && options_.stop->load(std::memory_order_relaxed)) {
    report_.status = ExitStatus::fault;
    going_ = false;
  }
  if (!going_) {
    return;
  }
  const Time now = report_.to = frame.time;
  if (const Event* tune = frame.find(format::tune)) {
    retune(tune->text);
  }
  if (const Event* arming = frame.find(format::arming)) {
    arming_ = arming->index;
  }
  fault_ = frame.find(format::faulted);
  recorded_.apply(frame);
  player_.begin(frame);
  for (Watcher* watcher : options_.watchers) {
    watcher->before_instant(now);
  }
  going_ = instance_.step();
  if (going_) {
    observe(now);
    player_.end();
  }
  if (!going_ || fault_ != nullptr) {
    compare_faults(now);
    going_ = false;
  }
}

void Rerun::before_hooks() { player_.hooks(); }

void Rerun::after_nodes() {
  player_.hooks();
  // An instant that a fault cut short was recorded only in part.
  if (fault_ != nullptr) {
    return;
  }
  comparison_.compare();
  const auto state = static_cast<std::uint32_t>(instance_.journal().arming.state());
  if (state != arming_ && !std::exchange(arming_differs_, true)) {
    const auto name = [](std::uint32_t number) {
      return number < format::arming_states.size() ? format::arming_states.at(number) : "unknown";
    };
    comparison_.add({Difference::Kind::arming, instance_.moment().now(), "arming", arming_, state,
                     fmt::format("recorded {}, replayed {}", name(arming_), name(state))});
  }
}

void Rerun::observe(Time now) {
  ++report_.instants;
  commentator_->reached(now);
  if (outputs_.observe(now) && !sinks_.empty() && now >= options_.from.value_or(0)) {
    outputs_.write_row(now, row_.data());
    for (RowSink* sink : sinks_) {
      sink->add(Row(row_.data()));
    }
  }
  judge_.observe(now);
  observe_trips(now);
  for (Watcher* watcher : options_.watchers) {
    watcher->after_instant(now, 0);
  }
}

void Rerun::observe_trips(Time now) {
  const Arming& arming = instance_.journal().arming;
  if (std::exchange(trips_, arming.trips()) != arming.trips()) {
    ++report_.trips;
    report_.last_trip = cause_text(plan_.model, arming.last_trip());
    judge_.observe_trip(now);
  }
}

void Rerun::compare_faults(Time now) {
  const Cause* fault = instance_.journal().fault();
  std::string_view node;
  if (fault != nullptr) {
    report_.fault = cause_text(plan_.model, *fault);
    node = fault->node != Wire::broken ? plan_.model.flat.nodes[fault->node].path : "";
  }
  if (fault == nullptr || fault_ == nullptr || fault_->node != node) {
    const auto text = [](bool has, std::string_view at, std::string_view cause) {
      return has ? fmt::format("a fault in {} ({})", quote(at), printable(cause)) : "no fault";
    };
    comparison_.add(
        {Difference::Kind::fault, now, "fault", fault_ != nullptr ? 1 : 0, fault != nullptr ? 1 : 0,
         fmt::format(
             "recorded {}, replayed {}",
             fault_ != nullptr ? text(true, fault_->node, fault_->text) : text(false, "", ""),
             text(fault != nullptr, node, fault != nullptr ? fault->text.data() : ""))});
  }
}

/// The hash is all that there is of outputs that were too large to record. False if it cannot tell
/// whether they are the same.
bool Rerun::compare_hashes() {
  std::vector<std::string_view> names(manifest_.unrecorded_outputs.begin(),
                                      manifest_.unrecorded_outputs.end());
  for (const RecordedOutput& output : manifest_.outputs) {
    names.push_back(output.name);
  }
  const std::vector<GraphOutput>& outputs = plan_.model.outputs;
  std::sort(names.begin(), names.end());
  if (!report_.complete || comparison_.differs() ||
      !std::equal(
          names.begin(), names.end(), outputs.begin(), outputs.end(),
          [](std::string_view name, const GraphOutput& output) { return name == output.name; })) {
    return false;
  }
  if (report_.hash != report_.ending->hash) {
    comparison_.add({Difference::Kind::hash,
                     report_.to,
                     "hash",
                     {},
                     {},
                     fmt::format("recorded {:016x}, replayed {:016x}, so an output that was not "
                                 "recorded differs at some time",
                                 report_.ending->hash, report_.hash)});
  }
  return true;
}

void Rerun::conclude(bool ended_early) {
  report_.cut = recording_.cut();
  report_.ending = recording_.ending();
  report_.hash = outputs_.hash();
  report_.complete = report_.ending && report_.holes.empty() && !ended_early;
  if (report_.complete) {
    report_.to = std::max(report_.to, report_.ending->time);
  }
  const bool hash_tells = compare_hashes();
  comparison_.report(report_);
  if (!hash_tells) {
    const std::vector<std::string>& names = manifest_.unrecorded_outputs;
    report_.not_compared.insert(report_.not_compared.end(), names.begin(), names.end());
  }
  if (!report_.identical && !report_.is_what_if) {
    const std::vector<std::string> causes = other_causes(manifest_, plan_.model);
    report_.other_builds.insert(report_.other_builds.end(), causes.begin(), causes.end());
  }
  if (report_.from == 0) {
    report_.checks = judge_.results(report_.to);
  }
  if (!report_.within_tolerance || !report_.damage.empty()) {
    report_.status = ExitStatus::check_failed;
  }
}

}  // namespace kinegraph
