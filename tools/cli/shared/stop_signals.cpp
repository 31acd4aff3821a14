#include "tools/cli/shared/stop_signals.hpp"

#include <csignal>

#include "runtime/execute/clock.hpp"

namespace kinegraph::cli {
namespace {

std::atomic<bool> stop_requested = false;
std::atomic<Time> stop_requested_at = 0;

/// A later signal ends a run that does not stop, such as one with a hung node. One that comes at
/// once does not: `timeout` and some terminals send theirs twice.
void on_stop_signal(int signal) {
  constexpr Time grace = 1'000'000'000;
  stop_requested = true;  // A viewer may have set it already.
  if (stop_requested_at == 0) {
    stop_requested_at = monotonic_now();
  } else if (monotonic_now() - stop_requested_at > grace) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

}  // namespace

std::atomic<bool>& catch_stop_signals(bool has_actuator) {
  struct sigaction action {};
  action.sa_handler = on_stop_signal;
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction before {};
    sigaction(signal, &action, &before);
    if (signal == SIGHUP && before.sa_handler == SIG_IGN) {  // It runs under nohup.
      sigaction(signal, &before, nullptr);
    }
  }
  // A process that is suspended or dumps core would leave its last command in force.
  if (has_actuator) {
    sigaction(SIGTSTP, &action, nullptr);
    sigaction(SIGQUIT, &action, nullptr);
    std::signal(SIGTTOU, SIG_IGN);
    std::signal(SIGTTIN, SIG_IGN);
  }
  // A closed pipe or a full quota is a failed write, not the death of the controller.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return stop_requested;
}

}  // namespace kinegraph::cli
