// What the inspector's server refuses.
#include <poll.h>

#include <csignal>
#include <fstream>

#include "tests/tools/inspector/viewer.hpp"
#include "tools/inspector/server/access.hpp"

namespace {

struct Served {
  Room room;
  Viewer viewer{room, {"run", room.write("g.json", endless_graph), "--inspect"}};

  /// A good request to the session, with one part replaced.
  Answer with(const std::string& part, const std::string& replacement) const {
    std::string request = viewer.request("/api/session");
    return viewer.send(request.replace(request.find(part), part.size(), replacement));
  }
  Answer with_header(const std::string& line) const {
    return with("Connection:", line + "\r\nConnection:");
  }
  Answer get(const std::string& path) const {
    return viewer.send("GET " + path + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n");
  }
};

/// Every route in the page's protocol, and some of the editor's.
Words all_routes() {
  const std::string text = read_file(source_path("tools/inspector/web/src/protocol.ts"));
  Words routes{"/api/edit/open", "/api/edit/save", "/api/edit/tuned"};
  for (std::size_t at = 0; (at = text.find("\"/api/", at)) != std::string::npos; ++at) {
    routes.push_back(text.substr(at + 1, text.find('"', at + 1) - at - 1));
  }
  REQUIRE(routes.size() > 12);
  return routes;
}

bool listens_on(const char* hex_address, int port) {
  return contains(
      std::string(std::istreambuf_iterator<char>(std::ifstream("/proc/net/tcp").rdbuf()), {}),
      fmt::format(" {}:{:04X} 00000000:0000 0A", hex_address, port));
}

}  // namespace

TEST_CASE("it listens on loopback only, and each run has a token of its own") {
  const Served first;
  const Served second;
  CHECK(listens_on("0100007F", first.viewer.port));
  CHECK_FALSE(listens_on("00000000", first.viewer.port));
  CHECK(first.viewer.token != second.viewer.token);
  CHECK(first.with(first.viewer.token, second.viewer.token).status == 401);
}

TEST_CASE("no route answers without the whole token") {
  const Room room;
  const Viewer viewer(room, {"inspect", room.write("g.json", endless_graph)});
  const std::string token = viewer.token;
  for (const std::string& route : all_routes()) {
    for (const std::string& wrong : {std::string(), token.substr(1), token + "0",
                                     token.substr(0, 31) + "x", "x" + token.substr(1)}) {
      std::string request = viewer.request(fmt::format("{}?token={}", route, token));
      INFO(route, " ", wrong);
      REQUIRE(viewer.send(request.replace(request.rfind(token), 32, wrong)).status == 401);
    }
  }
  CHECK(viewer.call("/api/session")["run"].is_null());
}

TEST_CASE("a foreign Host or Origin is refused, even with the token") {
  const Served served;
  const std::string own = fmt::format("127.0.0.1:{}", served.viewer.port);
  for (const char* host :
       {"robots.example", "127.0.0.1.robots.example", "localhost.robots.example:80",
        "127.0.0.1:80@robots.example", "192.0.2.1", "", "localhost\r\nHost: x"}) {
    INFO(std::string(host));
    CHECK(served.with(own, host).status == 403);
  }
  for (const std::string& origin : Words{"http://robots.example", "null", "http://127.0.0.1:1",
                                         "http://" + own + ".robots.example", "https://" + own}) {
    INFO(origin);
    CHECK(served.with_header("Origin: " + origin).status == 403);
  }
  CHECK(served.with_header("Origin: http://" + own).status == 200);
  CHECK(served.with(own, "localhost:9000").status == 200);  // as through an SSH tunnel
}

TEST_CASE("a server that was asked to face the network takes addresses, but no foreign name") {
  using kinegraph::inspector::is_own_host;
  CHECK(is_own_host("192.0.2.1:8000", true));
  CHECK(is_own_host("[2001:db8::1]:8000", true));
  CHECK_FALSE(is_own_host("[2001:db8::1]:8000", false));
  CHECK_FALSE(is_own_host("robots.example:8000", true));
}

TEST_CASE("requests past a limit, or malformed, are refused, and the server goes on") {
  const Served served;
  const Viewer& viewer = served.viewer;
  CHECK(served.with("Content-Length: 2", "Content-Length: 5000000").status == 413);
  CHECK(served.with("Content-Length: 2", "Content-Length: -1").status == 413);
  CHECK(served.with_header("Transfer-Encoding: chunked").status == 411);
  CHECK(served.with_header("Content-Encoding: gzip").status == 411);
  std::string headers = "A: b";
  for (int i = 0; i < 10'000; ++i) {
    headers += "\r\nA: b";
  }
  CHECK(served.with_header(headers).status == 400);
  CHECK(served.with_header("A: " + std::string(100'000, 'b')).status == 400);
  CHECK(served.get("/" + std::string(10'000, 'a')).status == 414);
  CHECK(viewer.post("/api/live/command", {{"action", std::string(2'000'000, 'a')}}).status == 413);
  CHECK(served.with("POST", "GET").status == 405);
  for (const std::string& body :
       Words{"{", "[]", "{}", R"({"viewer": 1})", R"({"viewer": "v", "series": [1]})",
             R"({"viewer": "v", "series": "a"})", "{\"viewer\": \"\xff\"}",
             Json{{"viewer", std::string(65, 'v')}}.dump(),
             Json{{"viewer", "v"}, {"series", Words(257, "twice")}}.dump(),
             Json{{"viewer", "v"}, {"values", Words(4097, "twice")}}.dump(),
             R"({"viewer": )" + std::string(500'000, '[') + std::string(500'000, ']') + "}"}) {
    INFO(body.substr(0, 60));
    CHECK(viewer.send(viewer.request("/api/live/frame", body)).status == 400);
  }
  CHECK(viewer.call("/api/session")["run"]["ended"].is_null());
}

TEST_CASE("the body of a refused request is not taken for a request") {
  const Served served;
  const std::string end = served.viewer.request("/api/live/command", R"({"action": "end"})");
  const Answer answer = served.viewer.send(
      fmt::format("POST /api/session HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n{}",
                  end.size(), end));
  CHECK(answer.status == 401);
  CHECK_FALSE(contains(answer.body, "HTTP/1.1"));
}

TEST_CASE("only the page's own files are served, and every reply limits what a browser may do") {
  const Served served;
  for (const char* path :
       {"/g.json", "/../../../CMakeCache.txt", "/%2e%2e/%2e%2e/%2e%2e/CMakeCache.txt",
        "/..%2f..%2f..%2fCMakeCache.txt", "/index.html%00"}) {
    CHECK(served.get(path).status == 404);
  }
  CHECK(served.get("/" + served.room.path("g.json")).status == 404);
  for (const Answer& answer :
       {served.get("/"), served.get("/api/graph"), served.viewer.post("/api/graph")}) {
    CHECK(contains(answer.head, "X-Content-Type-Options: nosniff"));
    CHECK(contains(answer.head, "Content-Security-Policy: default-src 'none'; script-src 'self';"));
    CHECK(contains(answer.head, "frame-ancestors 'none'"));
    CHECK(contains(answer.head, "Referrer-Policy: no-referrer"));
    CHECK_FALSE(contains(answer.head + answer.body, served.viewer.token));
  }
}

TEST_CASE("stalled clients hold up neither another viewer nor the exit") {
  Served served;
  std::vector<kinegraph::live::Descriptor> stalled;
  const std::string request = served.viewer.request("/api/session");
  for (std::size_t i = 0; i < 200; ++i) {
    stalled.push_back(connect_and_send(served.viewer.port, request.substr(0, i % request.size())));
  }
  served.viewer.frame_where([](const Json& frame) { return frame["time"] > 0; });
  // The last is still waiting, so the frame did not come by its timing out.
  pollfd last{stalled.back().get(), POLLIN, 0};
  CHECK(poll(&last, 1, 0) == 0);
  served.viewer.process->signal(SIGINT);
  CHECK(served.viewer.process->wait().status == 0);
  CHECK(served.viewer.send(request).status == 0);
}

TEST_CASE("a port that is taken, or an address that is none, stops the run before it starts") {
  const Served served;
  const Finished taken = served.room.finish({"run", "g.json", "--inspect", "--csv", "out.csv",
                                             "--port", std::to_string(served.viewer.port)});
  CHECK(taken.status == 2);
  CHECK(contains(taken.err, "Address already in use"));
  CHECK_FALSE(std::ifstream(served.room.path("out.csv")).good());
  const Finished named = served.room.finish({"inspect", "g.json", "--bind", "no address"});
  CHECK(named.status == 2);
  CHECK(contains(named.err, "--bind takes an address"));
}
