#include "tests/runtime/embed/refusal.hpp"

namespace {

thread_local std::uint64_t allocations = 0;

const std::string example = source_path("runtime/embed/example/controller.json");

kg::Graph with_input(std::string_view nodes, std::string_view outputs,
                     const kg::GraphOptions& options = {}) {
  return kg::Graph::from_text(graph_of(nodes, outputs, R"("inputs": {"x": {}})"),
                              with_probes(options));
}

kg::Graph moving_cart() {
  kg::Graph cart(example);
  cart.set("target", 1);
  cart.set("position", 0);
  cart.step();
  REQUIRE(cart.get("speed") == 1);  // 6 m/s, clamped
  return cart;
}

}  // namespace

// NOLINTNEXTLINE(misc-new-delete-overloads): the usual delete frees this.
__attribute__((noinline)) void* operator new(std::size_t bytes) {
  ++allocations;
  void* const memory = std::malloc(std::max<std::size_t>(bytes, 1));
  return memory != nullptr ? memory : throw std::bad_alloc();
}

TEST_CASE("a program gets the samples that `run` gets, noise and slow work included") {
  const std::string text = graph_of(R"(
      "noise": {"type": "source.noise", "rate": 1300, "params": {"std": 1}},
      "lag": {"type": "filter.low_pass", "rate": 1300, "latency": "2 ms", "params": {"tau": 1},
              "inputs": {"in": {"from": "noise.out", "delay": "1 ms"}}})",
                                    R"("y": "lag.out")");
  const Outcome ran = run_graph(text, {.seconds = 0.1, .sets = {"lag.tau=5 ms"}, .seed = 7});
  kg::Graph graph = kg::Graph::from_text(text, {.set = {"lag.tau=5 ms"}, .seed = 7, .threads = 2});
  Numbers seen;
  for (int k = 1; k <= 130; ++k) {
    k % 2 == 0 ? graph.step() : graph.step_to(k / 1300.0);
    if (graph.is_new("y")) {
      seen.push_back(graph.get("y"));
    }
  }
  CHECK(seen.size() > 120);
  CHECK(seen == ran["y"]);
}

TEST_CASE("an input is one sample, which crosses the graph in its instant unless it is delayed") {
  kg::Graph graph = with_input(
      R"("now": {"type": "test.probe", "inputs": {"in": "inputs.x"}},
         "event": {"type": "test.probe", "trigger": "in", "inputs": {"in": "inputs.x"}})",
      R"("now": "now.out", "fresh": "now.fresh", "event": "event.out",
         "before": {"from": "inputs.x", "delay": true, "initial": -1})");
  graph.set("x", 4);
  graph.set("x", 5);
  graph.step();
  CHECK(Numbers{graph.get("now"), graph.get("fresh"), graph.get("before")} == Numbers{5, 1, -1});
  CHECK(graph.is_new("event"));
  CHECK(!graph.is_new("before"));
  graph.step();
  CHECK(Numbers{graph.get("now"), graph.get("fresh"), graph.get("before")} == Numbers{5, 0, 5});
  CHECK(!graph.is_new("event"));
  CHECK(graph.time() == 0.002);
}

TEST_CASE("an input takes the type that its readers want") {
  struct Pose {
    std::array<double, 2> position;
    double heading;
    std::int32_t mode;
    bool valid;
  };
  kg::Graph graph =
      with_input(R"("relay": {"type": "test.pose_relay", "inputs": {"in": "inputs.x"}})",
                 R"("pose": "relay.out", "at": "inputs.x.position")");
  CHECK(graph.inputs().at(0).numbers == 5);
  graph.set_struct("x", Pose{{1, 2}, 0.5, -7, true});
  graph.step();
  CHECK(graph.get_all("pose") == Numbers{1, 2, 0.5, -7, 1});
  graph.set("x", {3, 4, 0.25, 9, 0});
  graph.step();
  CHECK(graph.get("at.1") == 4);
  CHECK(graph.get("pose.heading") == 0.25);
  CHECK(graph.get_struct<Pose>("pose").mode == 9);
  check_throws([&] { graph.get_struct<Pose>("at"); }, "it has 16 bytes and not 32");
  check_throws([&] { graph.set_struct("x", std::array{1.0}); }, "it takes 32 bytes and not 8");
  check_throws([&] { graph.set("x", 1); }, "it takes 5 numbers and not 1");
  check_throws([&] { graph.set("x", {0, 0, 0, 0, 2}); }, "where it was given 2");
  check_throws([&] { graph.get("at"); }, "it reads as 2 numbers and not as 1");
  check_throws([&] { graph.get("at.2"); }, "its elements are 0 to 1");
  check_throws([&] { graph.get("poze"); }, R"(did you mean "pose"?)");
}

TEST_CASE("a number that an input's type cannot hold is refused, and changes nothing") {
  kg::Graph graph = with_input(R"("c": {"type": "test.time"})", R"("y": "inputs.x")",
                               {.inputs = {{"x", 0, "kinegraph.GreyImage2x1"}}});
  graph.set("x", {1, 255});
  for (const double wrong : {256.0, -1.0, 0.5, std::nan("")}) {
    check_throws([&] { graph.set("x", {9, wrong}); }, "where it was given");
  }
  graph.step();
  CHECK(graph.get_all("y") == Numbers{1, 255});
}

TEST_CASE("a guarded output is safe in the step of a trip, and after any ending") {
  kg::Graph cart = moving_cart();
  SUBCASE("a silent sensor") {
    cart.step_to(0.006);
    CHECK(cart.get("speed") == 1);
    cart.step();
    CHECK(cart.tripped());
    CHECK(contains(cart.take_messages().at(0), R"(trip: the wire into "measured" of node "pid")"));
    CHECK(cart.take_messages().empty());
  }
  SUBCASE("a NaN") {
    cart.set("position", NAN);
    cart.step();
    CHECK(cart.tripped());
  }
  SUBCASE("the program's own trip") {
    cart.trip("the door is open");
    cart.step();
    CHECK(contains(cart.take_messages().at(0), "the door is open"));
  }
  SUBCASE("the end") {
    cart.finish();
    check_throws([&] { cart.step(); }, "the graph has finished");
  }
  CHECK(cart.get("speed") == 0);
}

TEST_CASE("a fault is thrown with the node's name, and leaves the outputs safe") {
  kg::Graph graph = with_input(R"("twice": {"type": "test.twice", "inputs": {"in": "inputs.x"}})",
                               R"("y": {"from": "twice.out", "safe": 7})");
  graph.set("x", 1);
  graph.step();
  CHECK(graph.get("y") == 2);
  graph.set("x", -1);
  check_throws([&] { graph.step(); }, R"(fault: node "twice" (test.twice) at t = 0.001 s)");
  CHECK(graph.get("y") == 7);
  check_throws([&] { graph.step(); }, "has ended with a fault");
}

TEST_CASE("a graph that starts disarmed gives no command until it is armed") {
  kg::Graph cart(example, {.armed = false});
  const auto step = [&] {
    cart.set("target", 0.125);
    cart.set("position", 0);
    cart.step();
  };
  step();
  CHECK(!cart.has("speed"));
  cart.arm();
  step();
  step();
  CHECK(cart.get("speed") == 0.75);
  cart.disarm();
  step();
  CHECK(!cart.has("speed"));
}

TEST_CASE("a graph is refused in the command's words") {
  const TempDir folder;
  for (const char* node : {R"("a": {"type": "math.gian"})", R"("a": {"tipe": "math.gain"})",
                           R"("a": {"type": "filter.low_pass", "params": {"tau": "1 kg"}})"}) {
    const std::string path = folder.write("$ \"g\".json", graph_of(node));
    const std::string said = run_file(path).messages;
    REQUIRE(contains(said, ":1:"));
    check_throws([&] { kg::Graph{path}; }, said.substr(0, said.size() - 1));
  }
  check_throws([&] { kg::Graph{folder.path("none.json")}; }, "No such file");
  check_throws([&] { kg::Graph(example, {.set = {"pid.kq=1"}}); }, R"(did you mean "kp"?)");
  check_throws([&] { kg::Graph(example, {.inputs = {{"targt"}}}); }, R"(did you mean "target"?)");
  check_throws([&] { kg::Graph(example, {.inputs = {{"target", 1, "a.B"}}}); }, "no signal type");
  check_throws([&] { kg::Graph(example, {.rate = NAN}); }, "the rate must be");
  check_throws([&] { kg::Graph(example, {.threads = 0}); }, "threads must be");
  check_throws([&] { kg::Graph(example).step_to(NAN); }, "the time must be");
  check_throws([&] { kg::Graph{source_path("graphs/crane/hardware.json")}; }, "is a device");
}

TEST_CASE("the options give a rate to a graph that has none") {
  const char* const text = R"({"kinegraph": 1, "nodes": {"t": {"type": "test.time"}},
                               "outputs": {"t": "t.out"}})";
  check_throws([&] { kg::Graph::from_text(text, with_probes()); }, R"(node "t" has no rate)");
  kg::Graph graph = kg::Graph::from_text(text, with_probes({.rate = 4}));
  graph.step_to(1);
  CHECK(graph.get("t") == 750 * ms);
}

TEST_CASE("the crane's controller holds a payload at rest with its weight") {
  kg::Graph crane(source_path("graphs/crane/controller.json"),
                  {.set = {"payload_mass=0.5"}, .inputs = {{"stick"}}});
  while (crane.time() < 0.5) {
    crane.set("cart_position", 0.2);
    crane.set("cable_length", 0.6);
    crane.set("swing", 0);
    crane.set("stick", {0, 0});
    crane.step();
  }
  CHECK(crane.get("force.0") == doctest::Approx(0));
  CHECK(crane.get("force.1") == doctest::Approx(-0.5 * 9.81).epsilon(0.001));
}

TEST_CASE("setting, stepping and getting allocate nothing") {
  kg::Graph cart = moving_cart();
  const std::uint64_t before = allocations;
  cart.set("position", 1);
  cart.step();
  const double speed = cart.get("speed.0");
  CHECK(allocations == before);
  CHECK(cart.get_all("speed") == Numbers{speed});
  CHECK(allocations > before);
}
