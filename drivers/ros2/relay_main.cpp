// Publishes one command node's messages, and its safe one if the runtime goes without a word. Its
// name has no "kinegraph" in it, so that `pkill -9 kinegraph` spares it.
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>

#include "drivers/ros2/endpoint.hpp"
#include "drivers/ros2/relay_protocol.hpp"

namespace device::ros2 {
namespace {

constexpr int runtime = relay_socket;
/// Less than the time after which the guardian acts.
constexpr std::int64_t command_life = DDS_MSECS(50);

void tell(const Report& report) { send(runtime, &report, sizeof report, MSG_DONTWAIT); }

class Forwarder {
 public:
  explicit Forwarder(const Topic& topic)
      : name_(topic.name), writer_(topic), given_(topic.lengths), safe_(given_), last_(given_) {}

  void run() {
    tell(report_);
    std::int64_t due = 0;
    for (Report told; obey(); told = report_) {
      report_.subscribers = writer_.subscribers();
      if (report_.subscribers != told.subscribers || report_.unsent != told.unsent ||
          monotonic() >= due) {
        due = monotonic() + DDS_MSECS(100);
        tell(report_);
      }
    }
    if (moving_) {
      go_safe();
    }
    // Twice more, for subscribers that do not ask for what they have missed.
    for (int i = 0; i < 2 && resting_; ++i) {
      dds_sleepfor(DDS_MSECS(15));
      write_last();
    }
    if (resting_ && (refused_ || !writer_.confirmed_within(DDS_SECS(2)))) {
      throw std::runtime_error("a subscriber of " + name_ + " did NOT confirm the safe command");
    }
  }

 private:
  /// False once the runtime has gone.
  bool obey() {
    pollfd socket{runtime, POLLIN, 0};
    poll(&socket, 1, 10);
    Order order;
    std::array<iovec, 2> pieces{
        {{&order, sizeof order}, {given_.all().data(), given_.all().size_bytes()}}};
    msghdr packet{nullptr, 0, pieces.data(), pieces.size(), nullptr, 0, 0};
    if (const ssize_t size = recvmsg(runtime, &packet, MSG_DONTWAIT); size <= 0) {
      // A reset only says that the runtime left reports unread. Its last orders may still wait.
      return size < 0 && (errno == EAGAIN || errno == EINTR || errno == ECONNRESET);
    }
    if (order.kind == Order::Kind::define_safe) {
      safe_ = given_;
    } else if (order.kind == Order::Kind::go_safe) {
      go_safe();
    } else if (order.kind == Order::Kind::command && monotonic() - order.given > command_life) {
      ++report_.unsent;
    } else {
      last_ = given_;
      moving_ = order.kind == Order::Kind::command;
      resting_ = !moving_;
      write_last();
    }
    return true;
  }

  /// Before the first message there is nothing to hold, and nothing to undo.
  void go_safe() {
    if (last_.has_any()) {
      last_.update(safe_);
      moving_ = false;
      resting_ = true;
      write_last();
    }
  }

  void write_last() {
    refused_ = !writer_.write(last_, monotonic());
    report_.unsent += refused_ ? 1 : 0;
  }

  std::string name_;
  Endpoint writer_;
  Parts given_;
  Parts safe_;
  Parts last_;
  bool moving_ = false;   // the last message was a command
  bool resting_ = false;  // it was a stand-in
  bool refused_ = false;  // DDS did not take it
  Report report_;
};

}  // namespace
}  // namespace device::ros2

int main(int count, char** words) {
  using namespace device::ros2;
  if (count < 10) {
    std::fputs("kg-ros2-relay is started by `kinegraph run`, not by hand\n", stderr);
    return 2;
  }
  // A service manager signals every process of a service; the runtime's end is the cue to go.
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGTTOU, SIGPIPE}) {
    std::signal(signal, SIG_IGN);
  }
  try {
    Forwarder(from_words({words + 1, words + count})).run();
    return 0;
  } catch (const std::exception& error) {
    Report report;
    std::snprintf(report.failure.data(), report.failure.size(), "%s", error.what());
    if (send(runtime, &report, sizeof report, MSG_DONTWAIT) < 0) {
      std::fprintf(stderr, "kg-ros2-relay: %s\n", error.what());
    }
    return 3;
  }
}
