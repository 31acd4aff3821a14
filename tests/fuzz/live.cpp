// What viewers send to a run: the messages on its socket, and the requests in them.
#include <sys/socket.h>

#include <array>
#include <nlohmann/json.hpp>

#include "runtime/check/load.hpp"
#include "runtime/live/controls.hpp"
#include "runtime/live/describe.hpp"
#include "runtime/live/feed.hpp"
#include "runtime/live/request.hpp"
#include "runtime/tune/tuner.hpp"
#include "tests/fuzz/target.hpp"
#include "tests/runtime/mcap/by_hand.hpp"

namespace fuzz::requests {

using namespace kinegraph;

/// The messages that arrive, each as it would be sent.
std::string receive(const std::vector<std::string_view>& pieces) {
  std::array<int, 2> ends{};
  expect(socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) == 0, "there is a socket");
  const live::Descriptor sender(ends[0]);
  live::Channel channel(live::Descriptor{ends[1]}, 100);
  std::string all;
  for (std::size_t i = 0; i < pieces.size() && channel.is_open(); ++i) {
    send(sender.get(), pieces[i].data(), pieces[i].size(), MSG_DONTWAIT);
    channel.exchange();
    while (const std::optional<live::Message> message = channel.next()) {
      using kgtest::by_hand::number;
      expect(message->body.size() <= 100, "no message is past the limit");
      all += "KGL1" + number(message->id, 4) + number(message->status, 4) +
             number(message->head.size(), 4) + number(message->body.size(), 8) + message->head +
             message->body;
    }
  }
  return all;
}

bool check_socket(std::string_view input) {
  const std::string whole = receive({input});
  expect(input.starts_with(whole), "the messages are those that were sent");
  expect(receive(pieces_of(input)) == whole, "cuts change nothing");
  return whole == input;
}

Inputs socket_seeds() {
  using kgtest::by_hand::number;
  const std::string one = "KGL1" + number(1, 4) + number(200, 4) + number(4, 4) + number(2, 8);
  return {one + "info{}" + one + "tune[]"};
}

std::unique_ptr<Model> viewed_model() {
  LoadOptions options;
  options.plugin_path = harmless_plugins();
  options.drafts = {{"graph.json", R"({"kinegraph": 1, "rate": 100,
    "params": {"k": {"default": 1, "tunable": true}},
    "nodes": {
      "pad": {"type": "source.operator", "params": {"buttons": ["go"]}},
      "gain": {"type": "math.gain", "params": {"gain": "$k"}, "inputs": {"in": "pad.stick"}},
      "at": {"type": "source.constant", "params": {"value": [1, 2, 3]}},
      "pose": {"type": "math.pose", "inputs": {"position": "at.out"}}},
    "outputs": {"y": "gain.out"}})"}};
  std::unique_ptr<Model> model = load_model("graph.json", options);
  expect(!model->diagnostics().failed(), "the graph loads: " + model->diagnostics().text());
  return model;
}

/// Each part is a request, which is given to every call that takes one.
bool check_requests(std::string_view input) {
  static const std::unique_ptr<Model> model = viewed_model();
  static const Plan plan(*model);
  Instance instance(plan, {});
  instance.start(false);
  live::Probe probe(instance, plan.clocks.front().longest_gap());
  live::Controls controls(*model);
  live::Feed feed(*model, instance, probe);
  Tuner tuner(*model);
  const auto step = [&] {
    const Time now = instance.next();
    controls.apply();
    expect(instance.step(), "no request makes a fault");
    probe.after_instant(now, 0);
    feed.collect();
  };
  using Call = std::function<live::Message(const nlohmann::json&)>;
  const std::array<Call, 4> calls{
      [&](const nlohmann::json& request) {
        const live::FrameOrder order = feed.order(request);
        step();
        return live::json_reply(feed.frame(order));
      },
      [&](const nlohmann::json& request) {
        return controls.drive(request, live::whole_in(request, "heardAt", monotonic_now()));
      },
      [&](const nlohmann::json& request) {
        const std::string error = feed.fetch(request.at("signal"))->error;
        return live::failure(error.empty() ? 200 : 400, error);
      },
      [&](const nlohmann::json& request) {
        const std::string refusal = tuner.set(request.at("set"));
        return live::failure(refusal.empty() ? 200 : 400, refusal);
      }};
  bool is_served = false;
  for (int count = 0; count < 4 && !input.empty(); ++count) {
    const std::string text(take_part(input));
    for (const Call& call : calls) {
      const live::Message reply =
          live::answer_or_refuse([&] { return call(live::parse_request(text)); });
      expect(nlohmann::json::accept(reply.body), "a reply is JSON");
      expect(reply.status == 200 || !live::failure_text(reply).empty(), "a refusal says why");
      is_served = is_served || reply.status == 200;
    }
    step();
    const auto* axes =
        reinterpret_cast<const double*>(instance.reading(feed.names().find("pad.stick").tap).value);
    expect(std::abs(axes[0]) <= 1 && std::abs(axes[1]) <= 1, "a stick stays within its travel");
  }
  return is_served;
}

Inputs request_seeds() {
  return {
      R"({"viewer": "a", "series": ["y.0"], "values": ["pose.out", "pad.stick.1"], "cursor": 0})"
      "\f"
      R"({"viewer": "a", "series": ["pose.out.position.2"], "cursor": 1, "points": 8})",
      R"({"viewer": "a", "node": "pad", "sequence": 1, "seen": 2e9, "axes": [0.5, -1],
              "buttons": [true], "presses": [1]})"
      "\f"
      R"({"viewer": "a", "node": "pad", "sequence": 2, "release": true, "heardAt": 1})",
      R"({"signal": "gain.out", "set": "k=2"})"};
}

const Registered socket_target{"live_socket", {check_socket, socket_seeds, 400}};
const Registered request_target{"live_request", {check_requests, request_seeds, 800, true}};

}  // namespace fuzz::requests
