#include "runtime/live/service.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "runtime/live/declarations.hpp"
#include "runtime/live/describe.hpp"
#include "runtime/live/request.hpp"

namespace kinegraph::live {
namespace {

bool has_safe_values(const Model& model) {
  for (const Node& node : model.nodes) {
    for (const Input& input : node.inputs) {
      if (input.stages && std::any_of(input.stages->guards.begin(), input.stages->guards.end(),
                                      [](const GuardRule& rule) { return rule.follows_arming; })) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

Service::Service(const Plan& plan, const Instance& instance, LiveOptions& options,
                 Requests& requests, Tuner& tuner)
    : probe(instance, plan.clocks.front().longest_gap()),
      controls(plan.model),
      plan_(plan),
      model_(plan.model),
      options_(options),
      requests_(requests),
      tuner_(tuner),
      stop_ends_run_(!has_safe_values(model_)),
      feed_(model_, instance, probe) {}

std::string Service::start() {
  if (options_.viewer) {
    has_first_viewer_ = true;
    first_viewer_ = switchboard_.add(std::move(options_.viewer));
  }
  std::string trouble = options_.can_be_attached ? switchboard_.open_door() : "";
  thread_ = std::thread([this] { serve(); });
  return trouble;
}

void Service::halt() {
  if (thread_.joinable()) {
    halting_ = true;
    switchboard_.post([] {});
    thread_.join();
  }
}

void Service::leave_instance() {
  halt();
  switchboard_.close_door();
  feed_.finish();
}

void Service::conclude(nlohmann::json ended) {
  ended_ = std::move(ended);
  switchboard_.tell_all({0, 200, "ended", to_text(ended_)});
  turn(0);
  const Time deadline = monotonic_now() + 500'000'000;
  while ((feed_.has_viewer_behind() || switchboard_.has_backlog()) && !switchboard_.is_empty() &&
         monotonic_now() < deadline) {
    turn(10'000'000);
  }
}

void Service::lose_first_viewer() {
  has_first_viewer_ = false;
  if (options_.ends_without_viewer) {
    *options_.stop = true;
  } else if (options_.on_warning) {
    options_.on_warning(
        fmt::format("warning: the inspector has gone, and the run goes on{}",
                    options_.can_be_attached ? "; `kinegraph inspect` opens another" : ""));
  }
}

void Service::serve() {
  // Values are asked for just before a batch, so that they are fresh when they go out.
  constexpr Time batch_interval = 33'000'000;
  constexpr Time lead = 3'000'000;
  Time due = 0;
  bool is_refreshed = false;
  while (!halting_) {
    try {
      const bool was_active = feed_.is_active();
      turn(was_active ? std::max<Time>(due - monotonic_now(), 0) : -1);
      if (has_first_viewer_ && first_viewer_.expired()) {
        lose_first_viewer();
      }
      const Time now = monotonic_now();
      if (now < due || !feed_.is_active()) {
        continue;
      }
      is_refreshed = !is_refreshed;
      due = now + (is_refreshed ? lead : batch_interval - lead);
      if (is_refreshed) {
        feed_.refresh();
      } else {
        feed_.collect();
        answer_the_waiting();
      }
    } catch (const std::exception&) {  // Such as a lack of memory, which must not end the run.
      std::this_thread::sleep_for(std::chrono::nanoseconds(batch_interval));
    }
  }
}

void Service::turn(Time patience) {
  switchboard_.turn(patience, [this](const Caller& caller, const Message& call) {
    const Message reply = answer_or_refuse([&] {
      return take_call(caller, call.head, parse_request(call.body)).value_or(Message{0, 0, "", ""});
    });
    if (reply.status != 0) {
      caller.answer(reply);
    }
  });
  answer_the_waiting();
}

void Service::answer_the_waiting() {
  const bool has_ended = !ended_.is_null();
  frames_.remove_if([&](const AwaitedFrame& awaited) {
    if (!has_ended && !feed_.has_news(awaited.order)) {
      return false;
    }
    nlohmann::json frame = feed_.frame(awaited.order);
    frame["stamp"] = in_seconds(monotonic_now());
    frame["tuned"] = tuned_;
    frame["drivers"] = controls.drivers(awaited.order.viewer);
    frame["ended"] = ended_;
    awaited.caller.answer(json_reply(frame));
    return true;
  });
  bytes_.remove_if([&](const AwaitedBytes& awaited) {
    const LargeSignal& signal = *awaited.signal;
    const bool has_come = signal.published > awaited.after;
    if (!has_come && !has_ended && monotonic_now() < awaited.deadline) {
      return false;
    }
    awaited.caller.answer(has_come ? bytes_reply(signal.published, signal.bytes)
                                   : Message{0, 204, "", ""});
    return true;
  });
}

std::optional<Message> Service::take_call(const Caller& caller, const std::string& name,
                                          const nlohmann::json& request) {
  const bool changes_run = name == "command" || name == "drive" || name == "tune";
  if (changes_run && !ended_.is_null()) {
    return failure(409, "the run has ended");
  }
  if (name == "command") {
    return command(request);
  }
  if (name == "drive") {
    return controls.drive(request, whole_in(request, "heardAt", monotonic_now()));
  }
  constexpr std::size_t most_waiting = 256;
  if (frames_.size() + bytes_.size() >= most_waiting) {
    return failure(503, "too many viewers are waiting");
  }
  if (name == "frame") {
    frames_.push_back({caller, feed_.order(request)});
    return std::nullopt;
  }
  if (name == "bytes") {
    return await_bytes(caller, request);
  }
  if (name == "info") {
    return json_reply(info());
  }
  if (name == "leaves") {
    return leaves(request.at("signal"));
  }
  if (name == "graph") {
    return in_background(caller, [this] { return json_reply(describe_graph(model_)); });
  }
  if (name == "tune") {
    return in_background(caller, [this, assignment = request.at("set").get<std::string>()] {
      return tune(assignment);
    });
  }
  return failure(404, fmt::format("this run knows no call {}", quote(name)));
}

nlohmann::json Service::info() const {
  std::error_code ignored;
  return {{"run",
           {{"pid", getpid()},
            {"end", options_.end ? nlohmann::json(in_seconds(*options_.end)) : nlohmann::json()},
            {"paced", true},
            {"hasActuatorDevice", plan_.has_actuator_device},
            {"stopEndsRun", stop_ends_run_},
            {"recordingTo",
             options_.recording.empty() ? nlohmann::json() : nlohmann::json(options_.recording)},
            {"ended", ended_}}},
          {"file", model_.path},
          {"folder", std::filesystem::current_path(ignored).string()},
          {"files", describe_files(model_)},
          {"overrides", model_.overrides},
          {"time", in_seconds(probe.now())}};
}

Message Service::command(const nlohmann::json& request) {
  const std::string action = request.at("action");
  if (action == "stop" || action == "disarm") {
    stopped_at_ = monotonic_now();
  } else if (action == "arm") {
    // Requests can overtake each other, or wait in a stalled tunnel.
    constexpr Time oldest_view = 3'000'000'000;
    if (time_in(request, "seen") <= std::max(stopped_at_, monotonic_now() - oldest_view)) {
      return failure(409, "the request to arm came too late, or was made before the last stop");
    }
  }
  if (action == "end" || (action == "stop" && stop_ends_run_)) {
    *options_.stop = true;
  } else if (action == "stop") {
    controls.release_all();
    requests_.trip();
  } else if (action == "arm") {
    requests_.arm();
  } else if (action == "disarm") {
    requests_.disarm();
  } else {
    return failure(400, R"("action" must be stop, arm, disarm or end)");
  }
  return json_reply(nlohmann::json::object());
}

Message Service::leaves(const std::string& signal) {
  const FoundSignal found = feed_.names().find_small(signal);
  if (!found.error.empty()) {
    const std::string hint =
        found.error.starts_with("there is no signal") ? feed_.names().nearest(signal) : "";
    return failure(400, hint.empty() ? found.error : fmt::format("{}; {}", found.error, hint));
  }
  nlohmann::json all = nlohmann::json::array();
  for (const Leaf& leaf : leaves_of(found.tap.shape)) {
    all.push_back(leaf.name);
  }
  return json_reply(all);
}

std::optional<Message> Service::await_bytes(const Caller& caller, const nlohmann::json& request) {
  const Time after = request.contains("after") ? std::max<Time>(time_in(request, "after"), -1) : -1;
  const std::shared_ptr<const LargeSignal> signal = feed_.fetch(request.at("signal"));
  if (!signal->error.empty()) {
    return failure(400, signal->error);
  }
  bytes_.push_back({caller, signal, after, monotonic_now() + 250'000'000});
  return std::nullopt;
}

std::optional<Message> Service::in_background(const Caller& caller, std::function<Message()> work) {
  const bool is_taken = chores_.add([this, caller, work = std::move(work)] {
    Message reply;
    try {
      reply = work();
    } catch (const std::exception& error) {
      reply = failure(500, error.what());
    }
    switchboard_.post([caller, reply = std::move(reply)] { caller.answer(reply); });
  });
  return is_taken ? std::nullopt
                  : std::optional(failure(503, "the run is busy with other requests"));
}

Message Service::tune(const std::string& assignment) {
  constexpr std::size_t longest = std::size_t{16} << 10U;  // The tuner keeps each for good.
  if (assignment.size() > longest) {
    return failure(413, "a tuned value may have at most 16 KiB");
  }
  if (const std::string refusal = tuner_.set(assignment); !refusal.empty()) {
    return failure(400, refusal);
  }
  switchboard_.post([this, assignment,
                     changes = changed_params(model_, *tuner_.spare(), keys_tuned_)] {
    tuned_ = changes;
    feed_.note(
        {{"time", in_seconds(probe.now())}, {"kind", "tuned"}, {"node", ""}, {"text", assignment}});
  });
  return json_reply(nlohmann::json::object());
}

}  // namespace kinegraph::live
