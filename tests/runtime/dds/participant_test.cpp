// The program moves into network namespaces of its own, so that nothing here can reach a network.
#include "runtime/dds/participant.hpp"

#include <arpa/inet.h>
#include <doctest/doctest.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <unistd.h>

#include <array>
#include <fstream>
#include <future>
#include <memory>

#include "runtime/dds/reach.hpp"
#include "tests/support/process.hpp"

std::shared_ptr<void> join_from_another_library(unsigned domain);

namespace {

using kgtest::contains;
using kinegraph::dds::Network;
using kinegraph::dds::Participant;

/// First of all, since a process with threads cannot enter a user namespace.
const bool isolated = [] {
  unsetenv("CYCLONEDDS_URI");
  const uid_t user = getuid();
  if (unshare(CLONE_NEWNET) == 0) {
    return true;
  }
  return unshare(CLONE_NEWUSER | CLONE_NEWNET) == 0 &&
         (std::ofstream("/proc/self/uid_map") << "0 " << user << " 1" << std::flush).good();
}();

/// Two computers on a cable: "near" at 10.9.0.1, and "far" at 10.9.0.2.
struct Cable {
  int near = make_computer();
  int far = make_computer();

  Cable() {
    ip("link add far0 type veth peer name near0 netns /proc/" + std::to_string(getpid()) + "/fd/" +
       std::to_string(near) + "\naddress add 10.9.0.2/24 dev far0\nlink set far0 up");
    enter(near);
    ip("address add 10.9.0.1/24 dev near0\nlink set near0 up");
  }

  static void ip(const std::string& commands) {
    const kgtest::Desk desk;
    const auto finished = desk.tool({"sh", "-c", "PATH=$PATH:/usr/sbin:/sbin ip -batch \"$0\"",
                                     desk.write("commands", "link set lo up\n" + commands + "\n")});
    REQUIRE_MESSAGE(finished.status == 0, finished.err);
  }
  static int make_computer() {
    REQUIRE(unshare(CLONE_NEWNET) == 0);
    return open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC);
  }
  static void enter(int computer) { REQUIRE(setns(computer, CLONE_NEWNET) == 0); }

  template <class Work>
  auto from_afar(const Work& work) const {
    enter(far);
    auto result = work();
    enter(near);
    return result;
  }

  /// Whether a packet from the far computer finds a socket, on the two ports of the near one's
  /// first participant. Where it does not, the kernel says so; the wait is only for open ports.
  bool is_open(unsigned domain) const {
    bool found = false;
    for (const unsigned port : {7410 + 250 * domain, 7411 + 250 * domain}) {
      const int probe = from_afar([] { return socket(AF_INET, SOCK_DGRAM, 0); });
      const sockaddr_in target{AF_INET, htons(port), {inet_addr("10.9.0.1")}, {}};
      REQUIRE(connect(probe, reinterpret_cast<const sockaddr*>(&target), sizeof target) == 0);
      REQUIRE(send(probe, "", 0, 0) == 0);
      pollfd refusal{probe, 0, 0};
      found = found || poll(&refusal, 1, patience) == 0;
      close(probe);
    }
    return found;
  }
  int patience = 10'000;  // ms
};

struct Uri {
  explicit Uri(const std::string& text) { setenv("CYCLONEDDS_URI", text.c_str(), 1); }
  Uri(const Uri&) = delete;
  Uri& operator=(const Uri&) = delete;
  ~Uri() { unsetenv("CYCLONEDDS_URI"); }
};

/// Whether it comes to know exactly this many participants, itself included.
bool sees(const Participant& participant, int count) {
  const dds_entity_t reader =
      dds_create_reader(participant.get(), DDS_BUILTIN_TOPIC_DCPSPARTICIPANT, nullptr, nullptr);
  return kgtest::eventually([&] {
    std::array<void*, 16> samples{};
    std::array<dds_sample_info_t, 16> infos{};
    const int known = dds_read(reader, samples.data(), infos.data(), 16, 16);
    dds_return_loan(reader, samples.data(), known);
    return known == count;
  });
}

std::string refusal_of(const Network& network) {
  try {
    const Participant participant(network);
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "";
}

}  // namespace

TEST_CASE("another computer reaches no socket until the network is named" *
          doctest::skip(!isolated)) {
  for (const char* uri :
       {"", "<Tracing><Verbosity>severe</Verbosity><OutputFile>stderr</OutputFile></Tracing>",
        "<!-- <Peers><Peer address='10.9.0.2'/></Peers> --><General><Transport>tcp",
        "<Discovery><Peers><Peer address='localhost'/></Peers></Discovery>",
        "<General><Interfaces><NetworkInterface name='lo'/></Interfaces></General>",
        "<CycloneDDS><Domain id='4'><General><Interfaces><NetworkInterface name='near0'/>"}) {
    INFO(std::string(uri));
    const Cable cable;  // anew, as the kernel refuses only a few packets a second
    const Uri set(uri);
    const Participant participant({"", {}, 3});
    CHECK(participant.on_loopback());
    CHECK_FALSE(cable.is_open(3));
  }
  Cable cable;
  cable.patience = 20;
  const Participant participant({"near0", {}, 3});
  CHECK(cable.is_open(3));
}

TEST_CASE("on loopback, the settings' peers on other computers are not tried" *
          doctest::skip(!isolated)) {
  const Cable cable;
  const auto xml_on = [](Network network) {
    const char* const uri =
        "<Discovery><Peers><Peer address='10.9.0.2'/><Peer address='localhost:9'/>";
    return decide_reach(network, kinegraph::dds::read_settings(uri, network.domain)).xml;
  };
  CHECK(contains(xml_on({"near0", {}, 0}), "10.9.0.2"));
  CHECK_FALSE(contains(xml_on({"lo", {}, 0}), "10.9.0.2"));
  CHECK(contains(xml_on({"lo", {}, 0}), "localhost:9"));
}

TEST_CASE("two computers meet by interface, by peer or by CYCLONEDDS_URI" *
          doctest::skip(!isolated)) {
  const Cable cable;
  const kgtest::TempDir folder;
  const auto meets = [&](const Network& ours, const std::string& uri, const Network& theirs) {
    const auto other = cable.from_afar([&] { return std::make_unique<Participant>(theirs); });
    const Uri set(uri);
    const Participant own(ours);
    return !own.on_loopback() && sees(own, 2) && sees(*other, 2);
  };
  const std::string file = folder.write("a & b.xml", R"(<?xml version="1.0" encoding="UTF-8" ?>
<CycloneDDS xmlns="https://cdds.io/config"><Domain Id="7">
  <General><Interfaces><NetworkInterface name="${OUR_INTERFACE}"/></Interfaces></General>
</Domain></CycloneDDS>)");
  setenv("OUR_INTERFACE", "near0", 1);
  CHECK(meets({"near0", {}, 0}, "", {"10.9.0.2", {}, 0}));
  CHECK(meets({"", {"10.9.0.2"}, 1}, "", {"", {"10.9.0.1"}, 1}));
  CHECK(meets({}, "file://" + file, {"far0", {}, 7}));
  CHECK(meets({"near0", {}, 7}, file, {"far0", {}, 7}));
  CHECK(meets({}, "<Disc><Peers><Peer address='10.9.0.2'/></></>", {"", {"10.9.0.1"}, 0}));
}

TEST_CASE("participants of one process keep their own domains and networks" *
          doctest::skip(!isolated)) {
  const Cable cable;
  auto first = std::make_unique<Participant>(Network{"", {}, 5});
  auto made_meanwhile = std::async(std::launch::async, join_from_another_library, 5);
  const Participant apart({"", {}, 6});
  const Participant open({"near0", {}, 6});
  const std::shared_ptr<void> second = made_meanwhile.get();
  const auto other = cable.from_afar([] {
    return std::make_unique<Participant>(Network{"far0", {}, 6});
  });
  CHECK(sees(*first, 2));
  CHECK(sees(*other, 2));
  CHECK_FALSE(cable.is_open(6));
  first.reset();
  CHECK(sees(Participant({"", {}, 5}), 2));
}

TEST_CASE("a network that cannot be joined is refused with the cause" * doctest::skip(!isolated)) {
  const Cable cable;
  CHECK(contains(refusal_of({"", {}, 233}), "from 0 to 232"));
  CHECK(refusal_of({"", {}, 232}).empty());
  CHECK(contains(refusal_of({"eth7", {}, 0}), "has lo (127.0.0.1), near0 (10.9.0.1)"));
  CHECK(contains(refusal_of({"", {"10.8.0.1"}, 0}), "no route"));
  CHECK(contains(refusal_of({"lo", {"10.9.0.2"}, 0}), "which is loopback"));
  for (const char* text : {"a\"/><Peer address=\"b", "${HOME}", "a,b", "a b", "<"}) {
    CHECK(contains(refusal_of({text, {}, 0}), "is not the name"));
    CHECK(contains(refusal_of({"", {text}, 0}), "is not a host name"));
  }
  CHECK(contains(refusal_of({"", {"10.9.0.2:65536"}, 0}), "is not a host name"));
  for (const auto& [uri, cause] : {std::pair{"/no/such.xml", "No such file"},
                                   {"/", "Is a directory"},
                                   {"<General", "not valid XML: line 1"},
                                   {"<Domain id='one'/>", "write a number"},
                                   {"<General><Colour>1</Colour></General>", "Colour: unknown"}}) {
    const Uri set(uri);
    CHECK_MESSAGE(contains(refusal_of({}), cause), refusal_of({}));
  }
}

TEST_CASE("security that cannot be set up is not left out" * doctest::skip(!isolated)) {
  const Cable cable;
  const Participant earlier({"", {}, 10});
  dds_domainid_t number = 0;
  dds_get_domainid(earlier.get(), &number);
  CHECK(number == 10);  // which a governance file must name
  const std::string security =
      "<Security><Authentication>"
      "<Library initFunction='init_authentication' finalizeFunction='finalize_authentication'"
      " path='/no/such.so'/><IdentityCA>file:/no</IdentityCA><PrivateKey>file:/no</PrivateKey>"
      "<IdentityCertificate>file:/no</IdentityCertificate></Authentication></Security>";
  const Uri set("<CycloneDDS><Domain id='9'>" + security + "</Domain><Domain id='10'>" + security);
  CHECK(contains(refusal_of({}), "cannot join DDS domain 9"));
  CHECK(contains(refusal_of({"", {}, 9}), "cannot join DDS domain 9"));
  CHECK(refusal_of({"", {}, 8}).empty());
  CHECK(contains(refusal_of({"", {}, 10}), "can join only once"));
}
