#include "tools/cli/inspect/viewing.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {

bool Viewing::start_inspector(const ServerArguments& server) {
  try {
    inspector_.emplace(
        live::InspectorArguments{
            live::InspectorArguments::Mode::own_run, server.bind, server.port, "", {}}
            .command(),
        STDERR_FILENO);
  } catch (const std::runtime_error& error) {
    print_error(fmt::format("kinegraph: {}\n", error.what()));
    return false;
  }
  const live::Message said = live::read_greeting(inspector_->link)
                                 .value_or(live::Message{0, 0, "", "the inspector did not start"});
  const bool has_started = said.head == "address";
  print_error(fmt::format("{}{}\n", has_started ? "" : "kinegraph: ", said.body));
  return has_started;
}

bool Viewing::prepare(const ViewingArguments& arguments, const Plan& plan, RunOptions& options,
                      std::atomic<bool>& stop) {
  options.follow_clock = arguments.inspect || arguments.for_inspector;
  const bool is_paced = options.realtime || plan.has_device;
  if (!options.follow_clock && (!is_paced || arguments.no_attach)) {
    return true;
  }
  if (arguments.inspect && !start_inspector(arguments.server)) {
    return false;
  }
  live::LiveOptions live;
  live.recording = options.record ? options.record->name : "";
  live.end = options.length ? options.length : plan.model.flat.duration;
  live.can_be_attached = !arguments.no_attach;
  live.stop = &stop;
  live.ends_without_viewer = arguments.for_inspector;
  live.on_warning = [](const std::string& line) { print_error(line + '\n'); };
  if (inspector_) {
    live.viewer = std::move(inspector_->link);
  } else if (arguments.for_inspector && fcntl(live::Child::link_fd, F_SETFD, FD_CLOEXEC) == 0) {
    live.viewer = live::Descriptor(live::Child::link_fd);
  }
  live_.emplace(plan.model, options, std::move(live));
  return true;
}

void Viewing::conclude(const RunReport& report) {
  if (live_) {
    live_->conclude(report);
  }
  live_.reset();
  inspector_.reset();
}

}  // namespace kinegraph::cli
