// Real-time priority, a processor of its own and locked memory for the tick, where permitted.
#pragma once

#include <sched.h>

#include <optional>
#include <string>

namespace kinegraph {

struct PrivilegeRequest {
  int priority = 80;       // of SCHED_FIFO; 0 asks for none
  std::optional<int> cpu;  // by default, the last isolated one if there is any
  bool lock_memory = true;
};

struct PrivilegeGrant {
  int priority = 0;
  std::optional<int> cpu;
  bool memory_locked = false;
};

/// Applies to the calling thread, until it is destroyed.
class Privileges {
 public:
  explicit Privileges(const PrivilegeRequest& request);
  Privileges(const Privileges&) = delete;
  Privileges& operator=(const Privileges&) = delete;
  ~Privileges();

  const PrivilegeGrant& grant() const { return grant_; }
  /// One line on what was refused and what to change; empty if nothing was.
  const std::string& advice() const { return advice_; }

 private:
  PrivilegeGrant grant_;
  std::string advice_;
  int old_policy_;
  sched_param old_param_{};
  cpu_set_t old_cpus_{};
  int old_slack_;
};

}  // namespace kinegraph
