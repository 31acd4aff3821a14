#include <fmt/core.h>

#include <cmath>
#include <kinegraph/graph.hpp>

#include "runtime/embed/terminals.hpp"
#include "runtime/read/limits.hpp"
#include "runtime/run/commentator.hpp"

namespace kg {

namespace embed = kinegraph::embed;

class __attribute__((visibility("hidden"))) Graph::Running {
 public:
  Running(const std::string& path, const kinegraph::Drafts& drafts, const GraphOptions& options)
      : embedding_(embed::load_embedded(path, drafts, options)),
        terminals_(embedding_),
        plan_(model_),
        instance_(checked_plan(options), {.threads = options.threads}) {
    if (!model_.diagnostics().empty()) {
      std::string& warnings = messages_.emplace_back(model_.diagnostics().text());
      warnings.erase(warnings.find_last_not_of('\n') + 1);
    }
    terminals_.attach(instance_);
    if (!options.armed) {
      instance_.journal().arming.request_disarm();
    }
    if (!instance_.start(options.armed)) {
      end(0);
      throw_fault("cannot start");
    }
  }
  Running(const Running&) = delete;
  Running& operator=(const Running&) = delete;
  ~Running() { end(instance_.next()); }

  embed::Terminals& terminals() { return terminals_; }
  const kinegraph::Instance& instance() const { return instance_; }
  kinegraph::Rate rate() const { return plan_.clocks.front(); }

  void step_to(Time time) {
    if (ended_) {
      throw_fault("the graph has ended with a fault");
      throw Error("the graph has finished");
    }
    terminals_.forget_news();
    for (Time now = instance_.next(); now < time; now = instance_.next()) {
      if (!instance_.step()) {
        end(now);
        throw_fault("fault");
      }
    }
  }

  void finish() {
    if (!ended_) {
      end(instance_.next());
      throw_fault("fault");
    }
  }

  void request(std::uint32_t event, std::string_view cause) {
    instance_.journal().request(event, cause, instance_.next());
  }

  std::vector<std::string> take_messages() {
    const kinegraph::Journal& journal = instance_.journal();
    for (; journal.notice(said_) != nullptr; ++said_) {
      constexpr std::array<const char*, 4> openings{"warning: ", "trip: ", "armed ", "disarmed "};
      const kinegraph::Notice& notice = *journal.notice(said_);
      messages_.push_back(openings.at(static_cast<std::size_t>(notice.kind)) +
                          cause_text(model_, notice.cause));
    }
    if (const std::size_t dropped = journal.notices_dropped(); dropped > dropped_) {
      messages_.push_back(fmt::format("and {} more warnings, trips or changes of arming",
                                      dropped - std::exchange(dropped_, dropped)));
    }
    return std::exchange(messages_, {});
  }

 private:
  const kinegraph::Plan& checked_plan(const GraphOptions& options) const {
    constexpr int most = 128;
    if (options.threads < 1 || options.threads > most) {
      throw Error(fmt::format("threads must be from 1 to {}, and is {}", most, options.threads));
    }
    embed::throw_errors(model_.diagnostics());
    return plan_;
  }

  void end(Time time) {
    if (!std::exchange(ended_, true)) {
      instance_.make_safe(time);
      terminals_.after_nodes();
      instance_.stop();
    }
  }

  void throw_fault(std::string_view opening) const {
    if (const kinegraph::Cause* fault = instance_.journal().fault()) {
      throw Error(fmt::format("{}: {}", opening, cause_text(model_, *fault)));
    }
  }

  embed::Embedding embedding_;
  kinegraph::Model& model_ = *embedding_.model;
  embed::Terminals terminals_;
  kinegraph::Plan plan_;
  kinegraph::Instance instance_;
  std::vector<std::string> messages_;
  std::size_t said_ = 0;
  std::size_t dropped_ = 0;
  bool ended_ = false;
};

Graph::Graph(std::unique_ptr<Running> running) : running_(std::move(running)) {}

Graph::Graph(const std::string& path, const GraphOptions& options)
    : running_(new Running(path, {}, options)) {}

Graph Graph::from_text(const std::string& json, const GraphOptions& options) {
  const kinegraph::Drafts drafts{{embed::text_name, json}};
  return Graph(std::make_unique<Running>(embed::text_name, drafts, options));
}

Graph::Graph(Graph&& other) noexcept = default;
Graph& Graph::operator=(Graph&& other) noexcept = default;
Graph::~Graph() = default;

Graph::Running& Graph::running() const {
  if (!running_) {
    throw Error("the graph has been moved from");
  }
  return *running_;
}

std::vector<Graph::Port> Graph::inputs() const { return running().terminals().inputs(); }

std::vector<Graph::Port> Graph::outputs() const { return running().terminals().outputs(); }

void Graph::set(std::string_view input, std::span<const double> values) {
  running().terminals().set(input, values);
}

void Graph::set_bytes(std::string_view input, std::span<const std::byte> bytes) {
  running().terminals().set_bytes(input, bytes);
}

void Graph::step() {
  const kinegraph::Rate rate = running().rate();
  running().step_to(rate.instant(rate.count_before(running().instance().next()) + 1));
}

void Graph::step_to(double time) {
  if (!(time >= 0 && time <= kinegraph::limits::seconds)) {
    throw Error(fmt::format("the time must be from 0 to {} s, and is {}",
                            kinegraph::limits::seconds, time));
  }
  // Instants are rounded down to whole nanoseconds, and the one that stands for `time` is left out.
  running().step_to(std::llround(time * 1e9) - 1);
}

double Graph::time() const { return seconds(running().instance().next()); }

double Graph::period() const { return running().rate().period(); }

bool Graph::has(std::string_view output) const {
  return running().terminals().get(output).value != nullptr;
}

bool Graph::is_new(std::string_view output) const {
  return running().terminals().get(output).is_new;
}

double Graph::get(std::string_view output) const {
  double value = 0;
  get(output, std::span(&value, 1));
  return value;
}

void Graph::get(std::string_view output, std::span<double> values) const {
  running().terminals().get(output).read(values);
}

std::vector<double> Graph::get_all(std::string_view output) const {
  const embed::Terminals::Part part = running().terminals().get(output);
  std::vector<double> values(embed::numbers_in(part.shape));
  part.read(values);
  return values;
}

std::span<const std::byte> Graph::get_bytes(std::string_view output) const {
  return running().terminals().get(output).bytes();
}

void Graph::copy_out(std::string_view output, std::span<std::byte> bytes) const {
  const embed::Terminals::Part part = running().terminals().get(output);
  if (bytes.size() != part.shape.bytes()) {
    throw Error(fmt::format("output {} is {}, so it has {} bytes and not {}",
                            kinegraph::quote(output), part.shape.text(), part.shape.bytes(),
                            bytes.size()));
  }
  std::copy_n(part.bytes().begin(), bytes.size(), bytes.begin());
}

void Graph::arm() { running().request(KG_EVENT_ARM, ""); }

void Graph::disarm() { running().request(KG_EVENT_DISARM, ""); }

void Graph::trip(std::string_view cause) { running().request(KG_EVENT_TRIP, cause); }

bool Graph::armed() const { return running().instance().journal().arming.armed(); }

bool Graph::tripped() const {
  return running().instance().journal().arming.state() == kinegraph::Arming::State::tripped;
}

std::vector<std::string> Graph::take_messages() { return running().take_messages(); }

void Graph::finish() { running().finish(); }

}  // namespace kg
