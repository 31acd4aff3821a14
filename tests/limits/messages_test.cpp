// docs/mcap-source.md.
#include "tests/limits/edge.hpp"
#include "tests/runtime/mcap/by_hand.hpp"
#include "tests/runtime/messages/payload.hpp"

namespace edge::topics {

namespace by_hand = kgtest::by_hand;
using by_hand::number;
using by_hand::text;

Words exporting(const Desk& desk, const std::string& records) {
  return {"export", desk.write("a.mcap", by_hand::ended(by_hand::start() + records)), "--csv",
          "a.csv"};
}

Words playing(const Desk& desk, const std::string& records, const std::string& field = "x") {
  exporting(desk, records);
  return run_of(desk, node_of("source.mcap",
                              R"("file": "a.mcap", "topic": "/a", "fields": ")" + field + '"'));
}

std::string json_topic(const std::string& message, const std::string& topic = "/a", int id = 1) {
  return by_hand::channel(id, 0, topic) + by_hand::message(id, 0, message);
}

std::string ros_topic(const std::string& schema) {
  return by_hand::record(3, number(1, 2) + text("p/msg/T") + text("ros2msg") + text(schema)) +
         by_hand::record(4, number(1, 2) + number(1, 2) + text("/a") + text("cdr") + text("")) +
         by_hand::message(1, 0, kgtest::Cdr().put(1.5, 2.5).bytes());
}

std::string array_of(std::size_t length) {
  return R"({"y": 1, "x": [)" + repeated(length, "1") + "]}";
}

std::string members(std::size_t count) { return '{' + repeated(count, R"("m{0}": 1)") + '}'; }

TEST_CASE("the limits of a message's paths and schema") {
  check_edge({64, "64"}, [](const Desk& desk, std::size_t steps) {
    return playing(desk,
                   json_topic(repeated(steps, R"({"x":)", "") + '1' + std::string(steps, '}')),
                   repeated(steps, "x", "."));
  });
  check_edge({256, "256"}, [](const Desk& desk, std::size_t bytes) {
    const std::string name(bytes, 'x');
    return playing(desk, json_topic("{\"" + name + "\": 1}"), name);
  });
  check_edge({1024, "1024 bytes"}, [](const Desk& desk, std::size_t bytes) {
    return exporting(desk, json_topic("1", std::string(bytes, 't')));
  });
  check_edge({32, "more than 32 deep"}, [](const Desk& desk, std::size_t depth) {
    std::string schema = "float64 x\nT2 next";
    for (std::size_t i = 2; i <= depth; ++i) {
      schema += kgtest::uses(fmt::format("p/T{}", i),
                             i == depth ? "float64 y" : fmt::format("T{} next", i + 1));
    }
    return playing(desk, ros_topic(schema));
  });
  check_edge({4'000'000'000, "more than"}, [](const Desk& desk, std::size_t seconds) {
    return playing(
        desk, json_topic(array_of(0)) + by_hand::message(1, seconds * 1'000'000'000, array_of(0)),
        "y");
  });
  check_edge({4096, "4096", {}, 0}, [](const Desk& desk, std::size_t length) {
    return exporting(desk, json_topic(array_of(length)));
  });
}

LONG_TEST_CASE("the limits of a message's size") {
  check_edge({4 * mib, "larger than 4 MiB"}, [](const Desk& desk, std::size_t bytes) {
    return playing(desk, ros_topic("float64 x #" + std::string(bytes - 11, 'a')));
  });
  check_edge({65'536, "65536"}, [](const Desk& desk, std::size_t length) {
    return playing(desk, json_topic(array_of(length)));
  });
  // The message itself is one of the fields.
  check_edge({131'072, "131072", {512, 10}, 0}, [](const Desk& desk, std::size_t fields) {
    return exporting(desk, json_topic(members(fields - 1)));
  });
  check_edge({262'144, "262144 fields", {512, 10}}, [](const Desk& desk, std::size_t fields) {
    return exporting(desk, json_topic(members(100'000)) + json_topic(members(100'000), "/b", 2) +
                               json_topic(members(fields - 200'000), "/c", 3));
  });
}

}  // namespace edge::topics
