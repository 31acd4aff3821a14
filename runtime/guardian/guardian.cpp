#include "runtime/guardian/guardian.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <csignal>
#include <cstring>
#include <utility>

#include "runtime/execute/clock.hpp"
#include "runtime/read/diagnostics.hpp"
#include "runtime/spawn/spawn.hpp"

namespace kinegraph {
namespace {

constexpr kg_time look_interval = 10'000'000;

}  // namespace

Guardian::Guardian(const GuardianOptions& options, int tick_priority, const std::atomic<bool>& stop)
    : patience_(options.patience) {
  try {
    start(options.program.empty() ? beside_program("kg-guardian") : options.program, tick_priority);
    enforcer_ = std::jthread([this, &stop](const std::stop_token& over) { enforce(stop, over); });
  } catch (...) {
    end();
    throw;
  }
}

Guardian::~Guardian() { end(); }

void Guardian::start(const std::string& program, int tick_priority) {
  std::array<int, 2> ends{-1, -1};
  const int memory = memfd_create("guardian", MFD_CLOEXEC);
  void* shared = MAP_FAILED;
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) == 0 &&
      ftruncate(memory, sizeof(guardian::Board)) == 0) {
    shared = mmap(nullptr, sizeof(guardian::Board), PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0);
  }
  int error = shared == MAP_FAILED ? errno : 0;
  socket_ = ends[0];
  if (shared != MAP_FAILED) {
    board_ = new (shared) guardian::Board;
    board_->runtime = getpid();
    board_->tick = gettid();
    board_->priority = tick_priority > 0 ? std::min(tick_priority + 1, 99) : 0;
    error = spawn(pid_, program, {"kg-guardian"},
                  {{ends[1], guardian::socket_fd}, {memory, guardian::board_fd}});
  }
  close(memory);
  close(ends[1]);
  pollfd answer{socket_, POLLIN, 0};
  while (error == 0 && poll(&answer, 1, 10'000) < 0 && errno == EINTR) {
  }
  char ready = 0;
  if (error != 0 || recv(socket_, &ready, 1, MSG_DONTWAIT) != 1) {
    throw std::runtime_error(
        fmt::format("the guardian {} is needed for an actuator, and did not start: {}",
                    quote(program), std::generic_category().message(error != 0 ? error : ECHILD)));
  }
}

void Guardian::enforce(const std::atomic<bool>& stop, const std::stop_token& over) const {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any pause;
  // Looks are counted, not time, so a runtime that was stopped gets its chance to end in order.
  for (int looks = 0; looks < 10;) {
    pause.wait_for(lock, over, std::chrono::milliseconds(100), [] { return false; });
    if (over.stop_requested()) {
      return;
    }
    looks = stop && board_->deadline < monotonic_now() ? looks + 1 : 0;
  }
  constexpr std::string_view text = "fault: a node hangs, so the run could not be ended in order\n";
  if (pollfd terminal{STDERR_FILENO, POLLOUT, 0}; poll(&terminal, 1, 0) > 0) {
    std::ignore = write(STDERR_FILENO, text.data(), text.size());
  }
  _exit(3);
}

void Guardian::end() {
  enforcer_ = {};
  if (pid_ > 0) {
    kill(pid_, SIGKILL);
    while (waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }
  close(socket_);
  if (board_ != nullptr) {
    munmap(board_, sizeof *board_);
  }
}

bool Guardian::hand_over(std::uint32_t node, std::string_view name, int fd,
                         std::span<const std::byte> frame) const {
  guardian::Handover message;  // NOLINT(*-member-init): only what is filled in is sent
  message.node = node;
  name.copy(message.name.data(), message.name.size() - 1);
  std::copy(frame.begin(), frame.end(), message.frame.begin());
  iovec part{&message, offsetof(guardian::Handover, frame) + frame.size()};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof fd)> control{};
  msghdr header{nullptr, 0, &part, 1, control.data(), frame.empty() ? 0 : control.size(), 0};
  if (cmsghdr* const rights = CMSG_FIRSTHDR(&header)) {
    rights->cmsg_len = CMSG_LEN(sizeof fd);
    rights->cmsg_level = SOL_SOCKET;
    rights->cmsg_type = SCM_RIGHTS;
    std::memcpy(CMSG_DATA(rights), &fd, sizeof fd);
  }
  return sendmsg(socket_, &header, MSG_DONTWAIT | MSG_NOSIGNAL) >= 0;
}

/// After a disarm, the idle commands may take a moment to leave.
void Guardian::set_live(bool live) {
  looks_until_quiet_ = live ? 0 : 5;
  board_->live = live || board_->live;
}

bool Guardian::beat(kg_time now) {
  board_->deadline.store(now + patience_, std::memory_order_relaxed);
  if (now - looked_ < look_interval) {
    return true;
  }
  looked_ = now;
  if (looks_until_quiet_ == 1) {
    board_->live = false;
  }
  looks_until_quiet_ = std::max(looks_until_quiet_ - 1, 0);
  // Looks are counted, not time, so a pause of the whole computer is not held against it.
  const std::uint32_t rounds = board_->rounds;
  looks_without_round_ = std::exchange(rounds_, rounds) == rounds ? looks_without_round_ + 1 : 0;
  pollfd process{socket_, 0, 0};
  return poll(&process, 1, 0) <= 0 && looks_without_round_ < 100;
}

bool Guardian::take_alarm() {
  const std::uint32_t alarms = board_->alarms;
  if (std::exchange(alarms_, alarms) == alarms) {
    return false;
  }
  if (const sched_param own{board_->taken_priority.exchange(0)}; own.sched_priority > 0) {
    sched_setscheduler(board_->tick, SCHED_FIFO | SCHED_RESET_ON_FORK, &own);
  }
  return true;
}

}  // namespace kinegraph
