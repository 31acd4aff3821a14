// Starts the real inspector, and talks HTTP to it as bytes.
#pragma once

#include <nlohmann/json.hpp>

#include "runtime/live/channel.hpp"
#include "tests/support/process.hpp"
#include "tests/support/small_graph.hpp"

using Json = nlohmann::json;

/// A desk whose runs no other test, and nobody else, can see.
struct Room : Desk {
  std::unique_ptr<Process> start(const Words& arguments) const;
  Finished finish(const Words& arguments) const { return start(arguments)->wait(); }
  /// Waits until this many runs can be attached to.
  void await_runs(std::ptrdiff_t count) const;
};

struct Answer {
  int status = 0;  // 0 if there was none
  std::string head;
  std::string body;
};

/// Connects to a port of 127.0.0.1, and sends this.
kinegraph::live::Descriptor connect_and_send(int port, const std::string& bytes);
/// Reads until the server closes the connection.
Answer read_answer(const kinegraph::live::Descriptor& socket);

struct Viewer {
  /// Starts a command that prints an inspector's address, and waits for that.
  Viewer(const Room& room, const Words& arguments) : Viewer(room.start(arguments)) {}
  explicit Viewer(std::unique_ptr<Process> started);

  std::string request(const std::string& path, const std::string& body = "{}") const;
  Answer send(const std::string& bytes) const { return read_answer(connect_and_send(port, bytes)); }
  Answer post(const std::string& path, const Json& body = Json::object()) const {
    return send(request(path, body.dump()));
  }
  /// The reply of a request that must succeed.
  Json call(const std::string& path, const Json& body = Json::object()) const;
  /// The first frame that meets the condition. `before` runs ahead of each request.
  Json frame_where(
      const std::function<bool(const Json&)>& condition, const Json& values = Json::array(),
      const std::function<void()>& before = [] {});
  void command(const char* action) const {
    call("/api/live/command", {{"action", action}, {"seen", seen}});
  }

  std::unique_ptr<Process> process;
  int port = 0;
  std::string token;
  Json cursor = 0;
  Json seen = 0;
};

/// With no end: `clock.out` is the time in ns, and `gain.out` twice that.
inline const std::string endless_graph = graph_of(
    R"("clock": {"type": "test.time"},
       "gain": {"type": "math.gain", "params": {"gain": "$k"}, "inputs": {"in": "clock.out"}})",
    R"("twice": "gain.out")", R"("params": {"k": {"default": 2, "max": 10, "tunable": true}})");
