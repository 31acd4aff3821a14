#include "runtime/run/commentator.hpp"

#include <fmt/core.h>

#include <chrono>

namespace kinegraph {

std::string cause_text(const Model& model, const Cause& cause) {
  std::string text = fmt::format("at t = {} s", kg::seconds(cause.time));
  if (cause.node != Wire::broken) {
    const Subject node = model.flat.nodes[cause.node].subject();
    const Subject wire{"the wire into", cause.input, &node};
    text = fmt::format("{} {}", (cause.input.empty() ? node : wire).text(), text);
  }
  return cause.text[0] == '\0' ? text : fmt::format("{}: {}", text, printable(cause.text.data()));
}

Commentator::Commentator(const Model& model, const Journal& journal, const RunOptions& options,
                         std::optional<Time> end)
    : model_(model), journal_(journal), options_(options), thread_([this, end] {
        std::unique_lock lock(mutex_);
        while (
            !closed_.wait_for(lock, std::chrono::milliseconds(100), [this] { return closing_; })) {
          pass_on_notices();
          if (options_.on_progress) {
            options_.on_progress(now_.load(std::memory_order_relaxed), end);
          }
        }
      }) {}

Commentator::~Commentator() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  closed_.notify_one();
  thread_.join();
  pass_on_notices();
  if (const std::size_t dropped = journal_.notices_dropped(); dropped > 0) {
    say(fmt::format("and {} more warnings, trips or changes of arming", dropped));
  }
}

void Commentator::say(const std::string& line) {
  const std::lock_guard lock(mutex_);
  if (options_.on_message) {
    options_.on_message(line);
  }
}

void Commentator::pass_on_notices() {
  constexpr std::array<const char*, 4> openings{"warning: ", "trip: ", "armed ", "disarmed "};
  for (; journal_.notice(said_) != nullptr && options_.on_message; ++said_) {
    const Notice& notice = *journal_.notice(said_);
    options_.on_message(openings.at(static_cast<std::size_t>(notice.kind)) +
                        cause_text(model_, notice.cause));
  }
}

}  // namespace kinegraph
