#include <sys/stat.h>

#include "tests/drivers/xsens/bench.hpp"

namespace camera_test {

using namespace bench;
using kgtest::contains;

const std::string pattern = R"(
  "bars": { "type": "image.test_pattern", "params": { "width": 24, "height": 16 } },
  "grey": { "type": "image.grey", "inputs": { "in": "bars.out" } },)";
const std::string camera = pattern + R"(
  "silent": { "type": "source.step", "params": { "at": "60 s", "before": 0, "after": 1 } },
  "camera": { "type": "emulator.camera", "params": { "port": "port" }, "inputs": { "image": "grey.out", "silent": "silent.out" } })";
const std::string driver = pattern + announce + done_when("device.health.reconnections", 0) + R"(,
  "device": { "type": "device.camera", "params": { "port": "port", "width": 24, "height": 16 } })";
const std::string outputs =
    R"("seen": "device.image", "sent": "grey.out", "health": "device.health")";

TEST_CASE("a camera gives each pixel as sent, trips when unplugged, and is opened again") {
  Pair pair(camera, driver, outputs);
  pair.plug();
  pair.start();
  pair.await("\narmed at");
  pair.unplug();
  pair.await("it was unplugged");
  pair.plug();
  const Table table = pair.finish(3);
  int same = 0;
  for (int i = 0; i < 24 * 16; ++i) {
    const std::string pixel = ".pixels." + std::to_string(i);
    same += table.last("seen" + pixel) == table.last("sent" + pixel) ? 1 : 0;
  }
  CHECK(same == 24 * 16);
  CHECK(table.last("health.connected") == 1);
}

TEST_CASE("what is no camera is refused with the cure, and an address is only a file's name" *
          doctest::skip(!kgtest::runs_long_tests())) {
  Pair pair(camera, driver, outputs);
  const auto refusal = [&](const std::string& port) {
    pair.start({"device.port=" + port});
    return pair.driver->wait().err;
  };
  CHECK(contains(refusal("pipe:0"), "it does not exist; plug it in"));
  CHECK(contains(refusal("rig.json"), "source.video plays files"));
  CHECK(contains(refusal("."), "it is not a camera"));
  pair.plug();
  pair.start({"device.width=32"});
  CHECK(contains(pair.driver->wait().err, "it gives 24 x 16 pixels, not 32 x 16"));
}

TEST_CASE("a silent camera trips, and a pipe with no writer is named" *
          doctest::skip(!kgtest::runs_long_tests())) {
  Pair pair(camera, driver, outputs);
  REQUIRE(mkfifo(pair.path("idle").c_str(), 0600) == 0);
  pair.start({"device.port=idle"});
  CHECK(contains(pair.driver->wait().err, "nothing writes to this pipe"));
  pair.plug({"silent.at=3s"});
  pair.start();
  pair.await("has stopped sending frames");
  pair.driver->signal(SIGTERM);
  CHECK(pair.driver->wait().status != -SIGTERM);
}

}  // namespace camera_test
