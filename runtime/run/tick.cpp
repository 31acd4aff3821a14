#include "runtime/run/tick.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/tune/tuner.hpp"

namespace kinegraph {
namespace {

// The first endings are those that hosts tell each other.
static_assert(static_cast<int>(hosts::Reason::stopped) == static_cast<int>(Ending::stopped));

class Tick {
 public:
  Tick(RunParts& run, Commentator& commentator) : run_(run), commentator_(commentator) {}

  Ending run() { return run_.link ? tick_among_hosts() : tick_alone(); }

 private:
  bool stop_requested() const { return run_.stop.load(std::memory_order_relaxed); }

  Ending tick_alone() {
    const Time end = run_.end();
    for (Time now = run_.instance.next(); now < end; now = run_.instance.next()) {
      if (stop_requested() || (run_.pacer && !wait_until(now))) {
        return interruption();
      }
      run_.report.time = now;
      if (!work_through(now)) {
        return Ending::fault;
      }
      commentator_.reached(now);
      if (is_until(now)) {
        return Ending::until;
      }
      if (!run_.options.length && run_.journal.all_finished()) {
        return Ending::sources;
      }
    }
    if (run_.pacer && !wait_until(end)) {
      return interruption();
    }
    run_.report.time = end;
    return Ending::length;
  }

  bool is_until(Time now) const {
    return run_.until.stamp != nullptr && run_.until.stamp->published == now &&
           std::abs(load_scalar(run_.until_kind, run_.until.value)) > 0;
  }

  Ending tick_among_hosts() {
    while (true) {
      if (const std::optional<Ending> ending = wait_among_hosts()) {
        return end_among_hosts(*ending);
      }
      const Time now = run_.instance.next();
      run_.report.time = std::min(now, run_.end());
      if (now >= run_.end()) {
        return Ending::length;
      }
      if (!work_through(now)) {
        return Ending::fault;
      }
      commentator_.reached(now);
      if (is_until(now)) {
        return end_among_hosts(Ending::until);
      }
    }
  }

  /// For the next instant, which a sample from another host may bring forward.
  std::optional<Ending> wait_among_hosts() {
    for (bool arrived = false;;) {
      run_.link->look(*run_.pacer);
      if (const std::optional<hosts::Reason> reason = run_.link->ending()) {
        return static_cast<Ending>(*reason);
      }
      if (!run_.options.length && run_.link->all_finished()) {
        return Ending::sources;
      }
      if (arrived) {
        return std::nullopt;
      }
      const Time next = std::min(run_.instance.next(), run_.end());
      arrived = next - run_.pacer->wall() <= run_.link->look_every() + run_.pacer->spin();
      if (stop_requested() || !(arrived ? wait_until(next) : !run_.guardian || beat())) {
        return interruption();
      }
      if (!arrived) {
        Pacer::doze(run_.link->look_every());
      }
    }
  }

  /// Another host may have gone a little further before it heard, and then this one follows.
  Ending end_among_hosts(Ending ending) {
    if (ending == Ending::fault) {
      return ending;
    }
    const Time last = run_.link->agree_on_end(static_cast<hosts::Reason>(ending), run_.report.time);
    while (run_.instance.next() <= last) {
      run_.report.time = run_.instance.next();
      if ((run_.guardian && !beat()) || !work_through(run_.report.time)) {
        return Ending::fault;
      }
    }
    run_.report.time = std::max(run_.report.time, last);
    return ending;
  }

  Ending interruption() const {
    return run_.journal.fault() != nullptr ? Ending::fault : Ending::stopped;
  }

  /// False if the run is to end first. However slow the graph, the guardian hears from the tick.
  bool wait_until(Time instant) {
    constexpr Time slice = 5'000'000;
    while (run_.guardian && run_.pacer->wall() < instant - 2 * slice) {
      if (stop_requested() || !beat()) {
        return false;
      }
      Pacer::doze(slice);
    }
    return run_.pacer->wait_until(instant) && (!run_.guardian || beat());
  }

  bool beat() {
    run_.journal.safe_frames.hand_over();
    if (!run_.guardian->beat(monotonic_now())) {
      run_.journal.runtime_fault(run_.report.time, "the guardian has died or stopped");
      return false;
    }
    return true;
  }

  /// False after a fault.
  bool work_through(Time now) {
    if (run_.options.tuner != nullptr && run_.options.tuner->newest() != retuning_) {
      retuning_ = run_.options.tuner->newest();
      run_.instance.retune(*retuning_);
    }
    if (run_.recorder) {
      run_.recorder->open(now, run_.table.hash(), retuning_);
    }
    for (Watcher* watcher : run_.options.watchers) {
      watcher->before_instant(now);
    }
    pass_on_requests(now);
    if (run_.link) {
      run_.link->before_instant(now);
    }
    run_.cut_short = !run_.instance.step();
    if (!run_.cut_short) {
      ++run_.report.instants;
      if (run_.link) {
        run_.link->after_instant(now);
      }
      observe(now);
    } else if (run_.recorder) {
      run_.recorder->fault();
    }
    const bool good = !run_.cut_short && (!run_.pacer || keep_up(now));
    if (run_.recorder) {
      run_.recorder->close();
    }
    return good;
  }

  void pass_on_requests(Time now) {
    if (run_.guardian && run_.guardian->take_alarm()) {
      run_.journal.request(KG_EVENT_TRIP, Guardian::alarm_text, now);
    }
    const unsigned asked = run_.options.requests != nullptr ? run_.options.requests->take() : 0;
    for (unsigned event = 0; asked >> event != 0; ++event) {
      if ((asked >> event & 1U) != 0) {
        run_.journal.request(event, "the operator asked for it", now);
      }
    }
  }

  void observe(Time now) {
    if (run_.table.observe(now) && run_.feed) {
      run_.feed->push(now);
    }
    run_.judge.observe(now);
    run_.observe_trips(now);
    for (Watcher* watcher : run_.options.watchers) {
      watcher->after_instant(now, run_.report.overruns);
    }
  }

  /// An instant overruns if its work ends more than the graph's shortest period after it.
  bool keep_up(Time now) {
    const Time wall = run_.pacer->wall();
    if (wall <= now + run_.period || (run_.link && now < run_.link->joined())) {
      return true;
    }
    ++run_.report.overruns;
    if (run_.paced && run_.model.flat.overrun == OverrunPolicy::skip) {
      run_.journal.incidents.note(Incident::Kind::skipped_instants, {}, wall);
      run_.report.skipped += run_.instance.skip_to(wall);
      if (run_.link) {
        run_.link->skip_to(wall);
      }
    } else if (run_.paced && run_.model.flat.overrun == OverrunPolicy::fault) {
      std::array<char, 128> text{};
      fmt::format_to_n(
          text.data(), text.size() - 1,
          R"(an overrun: the instant ended {} us past its deadline, and "overrun" is "fault")",
          (wall - now - run_.period) / 1000);
      run_.journal.runtime_fault(now, text.data());
      return false;
    }
    return true;
  }

  RunParts& run_;
  Commentator& commentator_;
  const Retuning* retuning_ = nullptr;
};

}  // namespace

Ending tick(RunParts& run, Commentator& commentator) { return Tick(run, commentator).run(); }

}  // namespace kinegraph
