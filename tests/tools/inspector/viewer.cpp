#include "tests/tools/inspector/viewer.hpp"

#include <netinet/in.h>
#include <sys/socket.h>

#include <filesystem>

std::unique_ptr<Process> Room::start(const Words& arguments) const {
  return std::make_unique<Process>(kinegraph_with(arguments), path(), [this] {
    setenv("KINEGRAPH_RUNTIME_DIR", path("runs").c_str(), 1);
  });
}

void Room::await_runs(std::ptrdiff_t count) const {
  REQUIRE(eventually([&] {
    std::error_code ignored;
    return std::count_if(std::filesystem::directory_iterator(path("runs"), ignored), {},
                         [](const auto& entry) { return entry.path().extension() == ".sock"; }) ==
           count;
  }));
}

kinegraph::live::Descriptor connect_and_send(int port, const std::string& bytes) {
  kinegraph::live::Descriptor line(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(port);
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  const timeval patience{60, 0};
  setsockopt(line.get(), SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  if (connect(line.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0) {
    send(line.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
  }
  return line;
}

Answer read_answer(const kinegraph::live::Descriptor& socket) {
  std::string text;
  std::array<char, 65536> block{};
  for (ssize_t count = 0; (count = recv(socket.get(), block.data(), block.size(), 0)) > 0;) {
    text.append(block.data(), count);
  }
  const std::size_t end = text.find("\r\n\r\n");
  if (end == std::string::npos) {
    return {};
  }
  return {std::stoi(text.substr(text.find(' '))), text.substr(0, end), text.substr(end + 4)};
}

Viewer::Viewer(std::unique_ptr<Process> started) : process(std::move(started)) {
  const std::string origin = "http://127.0.0.1:";
  std::string said;
  eventually([&] {
    said = process->err();
    return contains(said, "token=") || contains("\n" + said, "\nkinegraph: ");
  });
  INFO(said);
  REQUIRE(contains(said, origin));
  port = std::stoi(said.substr(said.find(origin) + origin.size()));
  token = said.substr(said.find("token=") + 6, 32);
}

std::string Viewer::request(const std::string& path, const std::string& body) const {
  return fmt::format(
      "POST {} HTTP/1.1\r\nHost: 127.0.0.1:{}\r\nAuthorization: Bearer {}\r\n"
      "Connection: close\r\nContent-Length: {}\r\n\r\n{}",
      path, port, token, body.size(), body);
}

Json Viewer::call(const std::string& path, const Json& body) const {
  const Answer answer = post(path, body);
  INFO(path, " ", answer.body, " ", process->err());
  REQUIRE(answer.status == 200);
  return Json::parse(answer.body);
}

Json Viewer::frame_where(const std::function<bool(const Json&)>& condition, const Json& values,
                         const std::function<void()>& before) {
  Json frame;
  for (int attempt = 0; attempt < 2000; ++attempt) {
    before();
    frame = call("/api/live/frame", {{"viewer", "test"}, {"values", values}, {"cursor", cursor}});
    cursor = frame["cursor"];
    seen = frame["stamp"];
    const Json& got = frame["values"];
    const bool is_whole = std::count(got.begin(), got.end(), nullptr) == 0;
    if ((is_whole || !frame["ended"].is_null()) && condition(frame)) {
      return frame;
    }
  }
  FAIL("no such frame came; the last was ", frame.dump());
  return {};
}
