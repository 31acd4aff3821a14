// Ctrl-C and its kin end a command cleanly.
#pragma once

#include <atomic>

namespace kinegraph::cli {

/// The flag turns true at SIGINT, SIGTERM or SIGHUP. A closed pipe or a full quota no longer kills.
std::atomic<bool>& catch_stop_signals(bool has_actuator = false);

}  // namespace kinegraph::cli
