#include "runtime/dds/loopback.hpp"

#include <fcntl.h>
#include <netinet/in.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>
#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <system_error>
#include <vector>

namespace kinegraph::dds {
namespace {

struct Listener {
  int socket;
  std::uint64_t inode;
  std::uint32_t port;
};

/// The process's UDP sockets that take packets for any address.
std::vector<Listener> listeners() {
  std::vector<Listener> found;
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", unreadable)) {
    const int socket = std::stoi(entry.path().filename());
    int protocol = 0;
    socklen_t protocol_size = sizeof protocol;
    sockaddr_in address{};
    socklen_t address_size = sizeof address;
    struct stat status {};
    if (getsockopt(socket, SOL_SOCKET, SO_PROTOCOL, &protocol, &protocol_size) == 0 &&
        protocol == IPPROTO_UDP &&
        getsockname(socket, reinterpret_cast<sockaddr*>(&address), &address_size) == 0 &&
        address.sin_family == AF_INET && address.sin_addr.s_addr == INADDR_ANY &&
        address.sin_port != 0 && fstat(socket, &status) == 0) {
      found.push_back({socket, status.st_ino, ntohs(address.sin_port)});
    }
  }
  return found;
}

}  // namespace

NewSockets::NewSockets() : lock_(open("/proc/self/fd", O_RDONLY | O_CLOEXEC)) {
  while (flock(lock_, LOCK_EX) != 0 && errno == EINTR) {
  }
  for (const Listener& listener : listeners()) {
    old_.insert(listener.inode);
  }
}

NewSockets::~NewSockets() {
  flock(lock_, LOCK_UN);  // closing would not do that if a child had been forked meanwhile
  close(lock_);
}

void NewSockets::confine_to_loopback(std::uint32_t domain) const {
  std::vector<Listener> found = listeners();
  std::erase_if(found, [&](const Listener& one) { return old_.contains(one.inode); });
  // Another thread may have opened one too. Ours are on the domain's ports, unless the user's
  // settings have moved them.
  const auto standard = [&](const Listener& one) { return one.port - (7400 + 250 * domain) < 250; };
  if (std::count_if(found.begin(), found.end(), standard) >= 2) {
    std::erase_if(found, std::not_fn(standard));
  }
  const std::string failure = "cannot keep DDS on loopback";
  if (found.empty()) {
    throw std::runtime_error(failure + ": its sockets are not listed in /proc/self/fd");
  }
  for (const Listener& one : found) {
    if (setsockopt(one.socket, SOL_SOCKET, SO_BINDTODEVICE, "lo", 2) != 0) {
      throw std::system_error(errno, std::generic_category(),
                              failure + " (that needs Linux 5.7 or later)");
    }
  }
}

}  // namespace kinegraph::dds
