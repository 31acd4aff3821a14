#include "tests/runtime/hosts/network.hpp"

#include <arpa/inet.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <chrono>
#include <cstring>
#include <future>
#include <map>
#include <random>
#include <system_error>
#include <vector>

namespace kgtest {
namespace {

int checked(int result, const char* what) {
  if (result < 0) {
    throw std::system_error(errno, std::generic_category(), what);
  }
  return result;
}

ifreq request_for(std::string_view name) {
  ifreq request{};
  name.copy(request.ifr_name, IFNAMSIZ - 1);
  return request;
}

void configure_line(int side) {
  const int control = checked(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0), "socket");
  for (const auto& [command, address] :
       {std::pair(SIOCSIFADDR, 0x0a4d0001U + side), std::pair(SIOCSIFNETMASK, 0xffffff00U)}) {
    ifreq request = request_for("line");
    const sockaddr_in value{AF_INET, 0, {htonl(address)}, {}};
    std::memcpy(&request.ifr_addr, &value, sizeof value);
    checked(ioctl(control, command, &request), "an address");
  }
  ifreq queue = request_for("line");
  queue.ifr_qlen = 10'000;
  checked(ioctl(control, SIOCSIFTXQLEN, &queue), "the queue");
  for (const char* name : {"lo", "line"}) {
    ifreq request = request_for(name);
    checked(ioctl(control, SIOCGIFFLAGS, &request), name);
    request.ifr_flags |= IFF_UP;
    checked(ioctl(control, SIOCSIFFLAGS, &request), name);
  }
  close(control);
}

}  // namespace

bool Network::is_possible() {
  try {
    const Network network;
    return true;
  } catch (const std::system_error&) {
    return false;
  }
}

/// A network namespace belongs to a thread, and lasts while a descriptor of it is open.
Network::Side Network::make_side(int side) {
  return std::async(
             std::launch::async,
             [side] {
               checked(unshare(CLONE_NEWNET), "unshare");
               const Side made{
                   checked(open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC), "ns/net"),
                   checked(open("/dev/net/tun", O_RDWR | O_CLOEXEC | O_NONBLOCK), "/dev/net/tun")};
               ifreq request = request_for("line");
               request.ifr_flags = IFF_TAP | IFF_NO_PI;
               checked(ioctl(made.device, TUNSETIFF, &request), "TUNSETIFF");
               configure_line(side);
               return made;
             })
      .get();
}

Network::Network() : sides_{make_side(0), make_side(1)}, thread_([this] { carry(); }) {}

Network::~Network() {
  closing_ = true;
  thread_.join();
  for (const Side& side : sides_) {
    close(side.device);
    close(side.space);
  }
}

std::function<void()> Network::enter(int side) const {
  return [space = sides_.at(side).space] {
    if (setns(space, CLONE_NEWNET) != 0) {
      _exit(126);
    }
  };
}

void Network::carry() {
  using Clock = std::chrono::steady_clock;
  const sched_param priority{70};
  pthread_setschedparam(pthread_self(), SCHED_FIFO, &priority);  // A real line is never busy.
  std::multimap<Clock::time_point, std::pair<int, std::vector<char>>> under_way;
  std::mt19937 random(1);
  std::vector<char> packet(1U << 16U);
  while (!closing_) {
    std::array<pollfd, 2> devices{{{sides_[0].device, POLLIN, 0}, {sides_[1].device, POLLIN, 0}}};
    poll(devices.data(), devices.size(), under_way.empty() ? 20 : 1);
    for (int from = 0; from < 2; ++from) {
      for (ssize_t size = 0;
           (size = read(sides_.at(from).device, packet.data(), packet.size())) > 0;) {
        // The search for an Ethernet address is spared, as it tries only once a second.
        const bool is_ipv4 = packet[12] == 8 && packet[13] == 0;
        packets += is_ipv4 ? 1 : 0;
        const int wait = delay_ms.at(from) + static_cast<int>(random() % (jitter_ms + 1));
        if (!is_ipv4 || (static_cast<int>(random() % 100) >= loss_percent && from != muted)) {
          under_way.insert({Clock::now() + std::chrono::milliseconds(wait),
                            {sides_.at(1 - from).device, {packet.data(), packet.data() + size}}});
        }
      }
    }
    while (!under_way.empty() && under_way.begin()->first <= Clock::now()) {
      const auto& [device, bytes] = under_way.begin()->second;
      [[maybe_unused]] const ssize_t written = write(device, bytes.data(), bytes.size());
      under_way.erase(under_way.begin());
    }
  }
}

}  // namespace kgtest
