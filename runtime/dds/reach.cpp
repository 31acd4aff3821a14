#include "runtime/dds/reach.hpp"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <unistd.h>
#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <stdexcept>

namespace kinegraph::dds {
namespace {

/// Nothing else may reach the XML, where Cyclone would also expand ${NAME}.
bool is_plain(const std::string& text) {
  return !text.empty() && text.size() <= 255 &&
         std::all_of(text.begin(), text.end(), [](char letter) {
           return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
                  (letter >= '0' && letter <= '9') || std::string_view("._-:").find(letter) < 4;
         });
}

std::string host_of(const std::string& peer) { return peer.substr(0, peer.find(':')); }

bool is_loopback(const std::string& name) {
  const std::string host = host_of(name);
  in_addr address{};
  return name == "lo" || host == "localhost" ||
         (inet_pton(AF_INET, host.c_str(), &address) == 1 && ntohl(address.s_addr) >> 24 == 127);
}

std::string dotted(const sockaddr* address) {
  sockaddr_in ipv4{};
  std::memcpy(&ipv4, address, sizeof ipv4);
  std::array<char, INET_ADDRSTRLEN> text{};
  return inet_ntop(AF_INET, &ipv4.sin_addr, text.data(), text.size());
}

/// The address of an interface that is given by name or by address.
std::string address_of(const std::string& interface) {
  ifaddrs* first = nullptr;
  getifaddrs(&first);
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> owner(first, freeifaddrs);
  std::string known;
  for (const ifaddrs* one = first; one != nullptr; one = one->ifa_next) {
    if (one->ifa_addr != nullptr && one->ifa_addr->sa_family == AF_INET &&
        (one->ifa_flags & IFF_UP) != 0) {
      std::string address = dotted(one->ifa_addr);
      if (interface == one->ifa_name || interface == address) {
        return address;
      }
      known += std::string(known.empty() ? "" : ", ") + one->ifa_name + " (" + address + ")";
    }
  }
  throw std::runtime_error("no network interface \"" + interface +
                           "\" is up with an IPv4 address; this computer has " +
                           (known.empty() ? "none" : known));
}

/// Our address on the route to a peer, or nothing if there is no route. It sends no packet.
std::string address_towards(const std::string& peer) {
  addrinfo wanted{};
  wanted.ai_family = AF_INET;
  wanted.ai_socktype = SOCK_DGRAM;
  addrinfo* found = nullptr;
  if (const int code = getaddrinfo(host_of(peer).c_str(), "7400", &wanted, &found); code != 0) {
    throw std::runtime_error("cannot find the peer \"" + peer + "\": " + gai_strerror(code));
  }
  const int probe = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  sockaddr ours{};
  socklen_t size = sizeof ours;
  const bool routed = connect(probe, found->ai_addr, found->ai_addrlen) == 0 &&
                      getsockname(probe, &ours, &size) == 0;
  close(probe);
  freeaddrinfo(found);
  return routed ? dotted(&ours) : "";
}

bool names_interfaces(const Element& setting) {
  return setting.is("Interfaces") || setting.is("NetworkInterfaceAddress");
}

struct Named {
  std::vector<std::string> interfaces;
  std::vector<std::string> peers;
  bool secure = false;

  void add(const Element& element) {
    if (!element.attribute("Address").empty()) {
      peers.push_back(element.attribute("Address"));
    }
    for (const Element& child : element.children) {
      add(child);
    }
  }

  void add(const Element& group, const Element& setting) {
    secure = secure || group.is("Security") || group.is("DDSSecurity");
    if (group.is("Discovery") && setting.is("Peers")) {
      add(setting);
    } else if (group.is("General") && names_interfaces(setting)) {
      if (!setting.text.empty()) {
        interfaces.push_back(setting.text);
      }
      for (const Element& one : setting.children) {
        interfaces.push_back(one.attribute("name") + one.attribute("address"));
      }
    }
  }
};

Named named_in(const std::vector<Element>& settings) {
  Named named;
  for (const Element& section : settings) {
    for (const Element& group : section.children) {
      for (const Element& setting : group.children) {
        named.add(group, setting);
      }
    }
  }
  return named;
}

void forget_interfaces(std::vector<Element>& settings) {
  for (Element& section : settings) {
    for (Element& group : section.children) {
      if (group.is("General")) {
        std::erase_if(group.children, names_interfaces);
      }
    }
  }
}

/// Cyclone would try each of their ports from loopback, and print an error for every packet.
void forget_far_peers(Element& element) {
  std::erase_if(element.children, [](const Element& child) {
    const std::string address = child.attribute("Address");
    return child.is("Peer") && !address.empty() && !is_loopback(address);
  });
  std::for_each(element.children.begin(), element.children.end(), forget_far_peers);
}

std::string piece(const std::string& xml) {
  return "<CycloneDDS><Domain>" + xml + "</Domain></CycloneDDS>,";
}

std::string peers_piece(const std::vector<std::string>& peers) {
  std::string xml;
  for (const std::string& peer : peers) {
    xml += "<Peer address=\"" + peer + "\"/>";
  }
  return peers.empty() ? "" : piece("<Discovery><Peers>" + xml + "</Peers></Discovery>");
}

/// It also keeps Cyclone from opening sockets that confine_to_loopback would not see.
constexpr const char* loopback_only =
    "<General><Interfaces><NetworkInterface address=\"127.0.0.1\" multicast=\"false\"/>"
    "</Interfaces><AllowMulticast>false</AllowMulticast><Transport>udp</Transport>"
    "</General>"
    "<Compatibility><ManySocketsMode>single</ManySocketsMode></Compatibility>"
    "<Internal><MonitorPort>-1</MonitorPort></Internal>";

/// Our address towards the first of the peers that is on another computer.
std::string route_to(const std::vector<std::string>& peers, bool must_exist) {
  std::string route;
  for (const std::string& peer : peers) {
    const std::string ours = address_towards(peer);
    if (ours.empty() && must_exist) {
      throw std::runtime_error("this computer has no route to the peer \"" + peer + "\"");
    }
    if (route.empty() && !is_loopback(ours)) {
      route = ours;
    }
  }
  return route;
}

}  // namespace

void validate(const Network& network) {
  if (network.domain > last_domain) {
    throw std::runtime_error("there is no DDS domain " + std::to_string(*network.domain) +
                             ": they go from 0 to " + std::to_string(last_domain));
  }
  if (!network.interface.empty() && !is_plain(network.interface)) {
    throw std::runtime_error("\"" + network.interface +
                             "\" is not the name or IPv4 address of a network interface");
  }
  for (const std::string& peer : network.peers) {
    const std::string port = peer.substr(host_of(peer).size());
    const bool good_port =
        port.empty() || (port.size() > 1 && port.size() <= 6 &&
                         port.find_first_not_of("0123456789", 1) == std::string::npos &&
                         std::stoi(port.substr(1)) > 0 && std::stoi(port.substr(1)) <= 65535);
    if (!is_plain(host_of(peer)) || !good_port) {
      throw std::runtime_error("the peer \"" + peer +
                               "\" is not a host name or IPv4 address, with an optional :port");
    }
    if (is_loopback(network.interface) && !is_loopback(peer)) {
      throw std::runtime_error("the peer \"" + peer + "\" cannot be reached through \"" +
                               network.interface + "\", which is loopback");
    }
  }
}

Reach decide_reach(const Network& network, std::vector<Element> settings) {
  Named named = named_in(settings);
  const std::string route =
      route_to(network.peers, network.interface.empty() && named.interfaces.empty());
  std::string ours;
  if (!network.interface.empty()) {
    ours = is_loopback(network.interface) ? "127.0.0.1" : address_of(network.interface);
  } else if (named.interfaces.empty()) {
    ours = route;
  }
  if (!ours.empty()) {
    named.interfaces = {ours};
  }
  const std::vector<std::string>& ends = named.interfaces.empty() ? named.peers : named.interfaces;
  const bool loopback = std::all_of(ends.begin(), ends.end(), is_loopback);
  if (loopback || !ours.empty()) {
    forget_interfaces(settings);
  }
  if (loopback) {
    std::for_each(settings.begin(), settings.end(), forget_far_peers);
  }

  // A later piece overrides an earlier one. Peers find us only on the ports of a known index.
  std::string xml = piece("<Discovery><ExternalDomainId>" + std::to_string(*network.domain) +
                          "</ExternalDomainId><ParticipantIndex>auto</ParticipantIndex>"
                          "<MaxAutoParticipantIndex>60</MaxAutoParticipantIndex></Discovery>");
  std::vector<std::string> peers = network.peers;
  if (!peers.empty()) {
    xml += piece("<General><AllowMulticast>false</AllowMulticast></General>");
  }
  for (const Element& section : settings) {
    xml += "<CycloneDDS>" + section.xml() + "</CycloneDDS>,";
  }
  if (loopback) {
    address_of("127.0.0.1");  // throws if loopback is down
    xml += piece(loopback_only);
    peers.emplace_back("127.0.0.1");
  } else if (!ours.empty()) {
    xml += piece("<General><Interfaces><NetworkInterface address=\"" + ours +
                 "\"/></Interfaces></General>");
    if (!peers.empty()) {
      peers.push_back(ours);
    }
  }
  xml += peers_piece(peers);
  xml.pop_back();
  return {xml, loopback, named.secure};
}

}  // namespace kinegraph::dds
