#include "runtime/realtime/privileges.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/prctl.h>

#include <array>
#include <charconv>
#include <cstring>
#include <fstream>

namespace kinegraph {
namespace {

/// Pinning to a processor that other work shares only stops the kernel from finding a free one.
std::optional<int> last_isolated_cpu() {
  std::string list;  // such as "2-3,6"
  std::ifstream("/sys/devices/system/cpu/isolated") >> list;
  int cpu = 0;
  const char* const last = list.data() + (list.find_last_of(",-") + 1);
  if (std::from_chars(last, list.data() + list.size(), cpu).ec != std::errc()) {
    return std::nullopt;
  }
  return cpu;
}

bool pin_to(int cpu) {
  cpu_set_t only{};
  if (cpu >= 0 && cpu < CPU_SETSIZE) {
    CPU_SET(cpu, &only);
  }
  return sched_setaffinity(0, sizeof only, &only) == 0;
}

/// Grows the stack now, so that locking memory covers what the tick will use.
[[gnu::noinline]] void touch_stack() {
  std::array<char, std::size_t{512} << 10U> stack;  // NOLINT(*-member-init): set just below
  explicit_bzero(stack.data(), stack.size());
}

}  // namespace

Privileges::Privileges(const PrivilegeRequest& request)
    : old_policy_(sched_getscheduler(0)), old_slack_(prctl(PR_GET_TIMERSLACK)) {
  sched_getparam(0, &old_param_);
  sched_getaffinity(0, sizeof old_cpus_, &old_cpus_);
  prctl(PR_SET_TIMERSLACK, 1);
  std::string lacking;
  std::string limits;
  const auto refused = [&](const char* what, const std::string& limit) {
    lacking += fmt::format("{}{}", lacking.empty() ? "" : " or ", what);
    limits += fmt::format("{}\"USER - {}\"", limits.empty() ? "" : " and ", limit);
  };

  if (request.priority > 0) {
    const sched_param param{request.priority};
    if (sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &param) == 0) {
      grant_.priority = request.priority;
    } else {
      refused("real-time priority", fmt::format("rtprio {}", request.priority));
    }
  }
  if (request.lock_memory) {
    touch_stack();
    // Not MCL_FUTURE: under a limit, that makes a later allocation fail in some other thread.
    grant_.memory_locked = mlockall(MCL_CURRENT) == 0;
    if (!grant_.memory_locked) {
      refused("locked memory", "memlock unlimited");
    }
  }
  if (!lacking.empty()) {
    advice_ =
        fmt::format("no {}: add {} to /etc/security/limits.conf and log in again", lacking, limits);
  }
  if (const std::optional<int> cpu = request.cpu ? request.cpu : last_isolated_cpu()) {
    if (pin_to(*cpu)) {
      grant_.cpu = cpu;
    } else if (request.cpu) {
      advice_ += fmt::format("{}not pinned to CPU {}: give --cpu one that `taskset -cp $$` lists",
                             advice_.empty() ? "" : "; ", *cpu);
    }
  }
}

Privileges::~Privileges() {
  if (grant_.priority > 0) {
    // An unprivileged thread may not clear SCHED_RESET_ON_FORK again.
    sched_setscheduler(0, old_policy_ | SCHED_RESET_ON_FORK, &old_param_);
  }
  if (grant_.cpu) {
    sched_setaffinity(0, sizeof old_cpus_, &old_cpus_);
  }
  if (grant_.memory_locked) {
    munlockall();
  }
  prctl(PR_SET_TIMERSLACK, old_slack_);
}

}  // namespace kinegraph
