// The guardian: a process that holds the actuators' ports and safe frames, and writes those if the
// runtime dies or stops beating. Its name has no "kinegraph" in it, so that `pkill -9 kinegraph`
// spares it.
#include <poll.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <map>
#include <string>
#include <vector>

#include "runtime/execute/clock.hpp"
#include "runtime/guardian/shared.hpp"

namespace kinegraph::guardian {
namespace {

constexpr std::int64_t millisecond = 1'000'000;
constexpr timespec no_wait{};

struct Ward {
  int fd = -1;
  std::string name;
  std::vector<std::byte> frame;
  std::size_t sent = 0;  // of the present copy
  bool made_safe = false;

  /// Never waits, whatever the port's own mode.
  void send_some() {
    pollfd port{fd, POLLOUT, 0};
    if (poll(&port, 1, 0) > 0 && port.revents == POLLOUT) {
      sent += std::max<ssize_t>(write(fd, frame.data() + sent, frame.size() - sent), 0);
      made_safe = made_safe || sent == frame.size();
    }
  }

  /// Commands that queue on a slow or full line would hold the frame up.
  void drop_backlog() const {
    int unsent = 0;
    pollfd port{fd, POLLOUT, 0};
    if ((ioctl(fd, TIOCOUTQ, &unsent) == 0 && unsent > 64) || poll(&port, 1, 0) == 0) {
      tcflush(fd, TCOFLUSH);
    }
  }
};

class Watch {
 public:
  explicit Watch(Board& board) : board_(board) {}

  void keep() {
    std::int64_t missed = no_deadline;
    for (;; ++board_.rounds) {
      const std::int64_t due = board_.deadline;
      const std::int64_t left = std::clamp<std::int64_t>(
          due == missed ? no_deadline : due - monotonic_now(), 0, 20 * millisecond);
      const timespec timeout{0, left};
      pollfd runtime{socket_fd, POLLIN, 0};
      // A process that a node has forked keeps the socket open.
      const bool orphaned = getppid() != board_.runtime;
      if ((ppoll(&runtime, 1, orphaned ? &no_wait : &timeout, nullptr) > 0 && !take_handovers()) ||
          orphaned) {
        make_safe("the runtime has died");
        return;
      }
      const std::int64_t time =
          monotonic_now();  // first, so that a late look never finds a false miss
      if (const std::int64_t deadline = board_.deadline; time >= deadline && deadline != missed) {
        missed = deadline;
        demote_tick();
        ++board_.alarms;
        make_safe("the runtime hangs or is stopped");
      }
    }
  }

 private:
  /// A node that spins at real-time priority keeps the kernel's own workers off its processor for
  /// up to a second, and the safe frames may need those to get out.
  void demote_tick() {
    sched_param own{};
    const sched_param none{};
    if (sched_getparam(board_.tick, &own) == 0 && own.sched_priority > 0 &&
        sched_setscheduler(board_.tick, SCHED_OTHER | SCHED_RESET_ON_FORK, &none) == 0) {
      board_.taken_priority = own.sched_priority;
    }
  }

  /// False once the runtime has gone.
  bool take_handovers() {
    for (;;) {
      iovec part{&message_, sizeof message_};
      alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> control{};
      msghdr header{nullptr, 0, &part, 1, control.data(), control.size(), 0};
      const ssize_t count = recvmsg(socket_fd, &header, MSG_DONTWAIT);
      if (count < static_cast<ssize_t>(offsetof(Handover, frame))) {
        return count < 0 && (errno == EAGAIN || errno == EINTR);
      }
      Ward& ward = wards_[message_.node];
      close(ward.fd);
      if (const cmsghdr* rights = CMSG_FIRSTHDR(&header)) {
        std::memcpy(&ward.fd, CMSG_DATA(rights), sizeof ward.fd);
        ward.name = message_.name.data();
        ward.frame.assign(message_.frame.data(),
                          message_.frame.data() + (count - offsetof(Handover, frame)));
      } else {
        wards_.erase(message_.node);
      }
    }
  }

  /// The first copy may follow half a command or collide with a reply, so two more follow, each
  /// after a pause in which a device forgets half a packet.
  void make_safe(const char* cause) {
    if (!board_.live) {
      return;
    }
    for (auto& [node, ward] : wards_) {
      ward.drop_backlog();
      ward.sent = 0;
      ward.made_safe = false;
    }
    constexpr int gap = 15;  // ms
    for (int elapsed = 0; elapsed <= 2 * gap; ++elapsed) {
      for (auto& [node, ward] : wards_) {
        ward.sent = elapsed % gap == 0 && ward.sent == ward.frame.size() ? 0 : ward.sent;
        if (ward.sent < ward.frame.size()) {
          ward.send_some();
        }
      }
      usleep(1000);
    }
    report(cause);
  }

  void report(const char* cause) const {
    std::string text = std::string("guardian: ") + cause;
    for (const auto& [node, ward] : wards_) {
      text += "; \"" + ward.name + (ward.made_safe ? "\" was sent" : "\" could NOT be sent") +
              " its safe command";
    }
    text.resize(std::min<std::size_t>(text.size(), 4000));
    pollfd terminal{STDERR_FILENO, POLLOUT, 0};
    if (poll(&terminal, 1, 0) > 0) {
      std::fprintf(stderr, "%s\n", text.c_str());
    }
  }

  Board& board_;
  Handover message_{};
  std::map<std::uint32_t, Ward> wards_;
};

}  // namespace
}  // namespace kinegraph::guardian

int main() {
  using namespace kinegraph::guardian;
  void* const memory =
      mmap(nullptr, sizeof(Board), PROT_READ | PROT_WRITE, MAP_SHARED, board_fd, 0);
  if (memory == MAP_FAILED) {
    std::fputs("kg-guardian is started by `kinegraph run`, not by hand\n", stderr);
    return 2;
  }
  Board& board = *static_cast<Board*>(memory);
  // A service manager signals every process of a service; the runtime's end is the cue to go.
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGTTOU, SIGPIPE, SIGXFSZ}) {
    std::signal(signal, SIG_IGN);
  }
  // Even if it has been stopped, it acts on the runtime's death and goes.
  prctl(PR_SET_PDEATHSIG, SIGCONT);
  // Above the tick, or a node that spins would keep it off a single processor.
  const sched_param priority{board.priority};
  sched_setscheduler(0, SCHED_FIFO, &priority);
  mlockall(MCL_CURRENT);
  const char ready = 1;
  if (write(socket_fd, &ready, 1) != 1) {
    return 2;
  }
  Watch(board).keep();
  return 0;
}
