#include "drivers/ros2/relay.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <system_error>
#include <utility>

#include "drivers/ros2/endpoint.hpp"
#include "runtime/spawn/spawn.hpp"

namespace device::ros2 {
namespace {

std::string relay_program() {
  static const char anchor = 0;
  Dl_info plugin{};
  dladdr(&anchor, &plugin);
  return std::filesystem::weakly_canonical(plugin.dli_fname).replace_filename("kg-ros2-relay");
}

}  // namespace

Relay::Relay(const Topic& topic) {
  const std::string program = relay_program();
  std::vector<std::string> words = to_words(topic);
  words.insert(words.begin(), "kg-ros2-relay");  // not its path, for `pkill -f kinegraph`
  std::array<int, 2> ends{-1, -1};
  const bool paired = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) == 0;
  const int error =
      paired ? kinegraph::spawn(pid_, program, std::move(words), {{ends[1], relay_socket}}) : errno;
  close(ends[1]);
  if (error != 0) {
    close(ends[0]);
    throw std::system_error(error, std::generic_category(), "cannot start " + program);
  }
  socket_ = ends[0];
  fcntl(socket_, F_SETFL, O_NONBLOCK);
  if (!await(30'000) || !attend()) {
    const std::string failure = finish();
    throw std::runtime_error(failure.empty() ? program + " did not get ready" : failure);
  }
}

bool Relay::await(int milliseconds) const {
  const std::int64_t deadline = monotonic() + DDS_MSECS(milliseconds);
  pollfd news{socket_, POLLIN, 0};
  while (poll(&news, 1, 100) <= 0) {
    if (monotonic() > deadline) {
      return false;
    }
  }
  return true;
}

std::string Relay::finish() {
  if (socket_ < 0) {
    return "";
  }
  shutdown(socket_, SHUT_WR);  // Closing would not end the guardian's copy.
  kill(pid_, SIGCONT);
  bool in_time = true;
  while ((in_time = await(5000)) && attend()) {
  }
  if (!in_time) {
    kill(pid_, SIGKILL);
  }
  int status = 0;
  while (waitpid(pid_, &status, 0) < 0 && errno == EINTR) {
  }
  close(socket_);
  socket_ = -1;
  if (status != 0 && report_.failure[0] == 0) {
    return "its kg-ros2-relay died or hung, so a safe command could NOT be sent";
  }
  return report_.failure.data();
}

bool Relay::order(Order::Kind kind, std::span<const double> numbers) const {
  Order head{kind, monotonic()};
  std::array<iovec, 2> pieces{
      {{&head, sizeof head}, {const_cast<double*>(numbers.data()), numbers.size_bytes()}}};
  const msghdr packet{nullptr, 0, pieces.data(), pieces.size(), nullptr, 0, 0};
  return sendmsg(socket_, &packet, MSG_NOSIGNAL) > 0;
}

bool Relay::attend() {
  ssize_t size = 0;
  while ((size = recv(socket_, &report_, sizeof report_, 0)) > 0) {
    heard_ = true;
  }
  return size < 0 && errno == EAGAIN && report_.failure[0] == 0;
}

/// The lesser of two times counts, so a pause of the whole computer is not held against the relay.
bool Relay::stands_still(std::int64_t now) {
  const std::int64_t time = monotonic();
  const std::int64_t passed =
      std::min(time - std::exchange(looked_, time), now - std::exchange(looked_at_instant_, now));
  silence_ = std::exchange(heard_, false) ? 0 : silence_ + passed;
  return silence_ > DDS_SECS(1);
}

void Relay::follow_priority() const {
  sched_param own{};
  if (sched_getparam(0, &own) == 0 && own.sched_priority > 1) {
    --own.sched_priority;
    sched_setscheduler(pid_, SCHED_FIFO, &own);
  }
}

}  // namespace device::ros2
