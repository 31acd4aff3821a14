// docs/inspector-server.md: what a run takes. The server's own limits are tried in its suite.
#include <sys/socket.h>

#include <array>
#include <nlohmann/json.hpp>

#include "runtime/live/request.hpp"
#include "tests/limits/edge.hpp"

namespace edge::requests {

namespace live = kinegraph::live;

TEST_CASE("the limit of a request's nesting") {
  const auto nested = [](std::size_t depth) {
    return R"({"a":)" + std::string(depth - 1, '[') + std::string(depth - 1, ']') + '}';
  };
  CHECK(live::parse_request(nested(128)).contains("a"));
  CHECK_THROWS_WITH(live::parse_request(nested(129)), "the request is nested too deep");
}

TEST_CASE("a request's whole numbers must fit") {
  const nlohmann::json request = live::parse_request(R"({"a": 9e18, "b": 1e19, "c": -1})");
  CHECK(live::whole_in(request, "a", 7) == 9'000'000'000'000'000'000);
  CHECK_THROWS_WITH(live::whole_in(request, "b", 7), R"("b" is out of range)");
  CHECK_THROWS_WITH(live::whole_in(request, "c", 7), R"("c" is out of range)");
  CHECK(live::whole_in(request, "d", 7) == 7);
}

TEST_CASE("the limit of a request's size") {
  for (const std::size_t bytes : {mib, mib + 1}) {
    std::array<int, 2> ends{};
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) == 0);
    live::Channel viewer(live::Descriptor{ends[0]}, live::Channel::most_reply_bytes);
    live::Channel run(live::Descriptor{ends[1]}, live::Channel::most_request_bytes);
    viewer.send({1, 200, "info", std::string(bytes, ' ')});
    std::optional<live::Message> request;
    while (!request && run.is_open()) {
      viewer.exchange();
      run.exchange();
      request = run.next();
    }
    CHECK(request.has_value() == (bytes == mib));
  }
}

}  // namespace edge::requests
