#include <kinegraph/image_format.hpp>

#include "tests/runtime/scene/loaded.hpp"

namespace {

constexpr std::string_view pipeline = R"(
    "spot": {"type": "source.constant", "params": {"value": [3, 15]}},
    "camera": {"type": "image.test_pattern", "params": {"width": 16, "height": 20},
               "inputs": {"spot": "spot.out"}},
    "relay": {"type": "test.relay", "inputs": {"in": {"from": "camera.out", "delay": "2 ms"}}},
    "grey": {"type": "image.grey", "inputs": {"in": {"from": "relay.out", "max_age": "1 s"}}})";

}  // namespace

TEST_CASE("only the exact name of an image type gives a size") {
  const auto format = kg::image_format("kinegraph.RgbImage640x480");
  REQUIRE(format);
  CHECK(format->width == 640);
  CHECK(format->height == 480);
  CHECK(format->bytes() == 921'600);
  CHECK(kg::image_format("kinegraph.GreyImage1x8192")->channels == 1);
  for (const char* name :
       {"", "x", "1x", "kinegraph.GreyImage", "my.GreyImage2x2", "kinegraph.GreyImage02x2",
        "kinegraph.GreyImage2x0", "kinegraph.GreyImage2x2x", "kinegraph.RgbImage8193x1",
        "kinegraph.RgbImage4294967297x1", "kinegraph.RgbImage2x-2"}) {
    CHECK_FALSE(kg::image_format(name));
  }
}

TEST_CASE("an image keeps its size through delays, guards and nodes that pass it on") {
  const Json pictures = load_text(graph_of(pipeline), {"camera.width=33"}).scene["pictures"];
  REQUIRE(pictures.size() == 3);
  for (const Json& picture : pictures) {
    CHECK(picture["width"] == 33);
    CHECK(picture["height"] == 20);
    CHECK(picture["channels"] == (picture["signal"] == "grey.out" ? 1 : 3));
  }
}

TEST_CASE("the colour bars turn into the grey steps of BT.601") {
  const Outcome run = run_for(3, pipeline, R"("grey": "grey.out.pixels")");
  const auto pixel = [&](int x, int y) { return run[fmt::format("grey.{}", 16 * y + x)]; };
  const std::array steps{255, 226, 179, 150, 105, 76, 29, 0};
  for (int x = 0; x < 16; ++x) {
    CHECK(pixel(x, 0).back() == steps.at(x / 2));
  }
  CHECK(pixel(0, 0).front() == 0);  // The delay has not passed yet.
  CHECK(pixel(3, 17).back() == 128);
  CHECK(pixel(3, 18).back() == 226);
}

TEST_CASE("an image input refuses all but an image of its kind") {
  check_refused(
      std::string(pipeline) + R"(, "x": {"type": "image.grey", "inputs": {"in": "grey.out"}})",
      R"(needs a kinegraph.RgbImage, but "grey.out" gives a kinegraph.GreyImage16x20)");
  check_refused(
      std::string(pipeline) + R"(, "x": {"type": "image.grey", "inputs": {"in": "spot.out"}})",
      "needs a kinegraph.RgbImage");
}

TEST_CASE("a subgraph that takes an image can be checked alone") {
  CHECK(load_text(graph_of(R"("grey": {"type": "image.grey", "inputs": {"in": "inputs.image"}})",
                           "", R"("inputs": {"image": {}})"))
            .messages == "");
}
