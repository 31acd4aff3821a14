// The operator's sticks and buttons.
#include <thread>

#include "tests/runtime/live/stepped_run.hpp"

namespace {

struct Cab : SteppedRun {
  Cab()
      : SteppedRun(R"("op": {"type": "source.operator", "rate": 100,
                             "params": {"axes": ["x", "y"], "buttons": ["grip", "horn"]}})") {}

  std::uint32_t drive(Json request, kinegraph::Time age = 0) {
    request["node"] = "op";
    request["seen"] = request.value("seen", kg::seconds(kinegraph::monotonic_now()));
    request["viewer"] = request.value("viewer", "ann");
    request["sequence"] = request.value("sequence", ++sequence);
    return controls.drive(request, kinegraph::monotonic_now() - age).status;
  }

  Numbers grip_over(int steps) {
    Numbers seen;
    for (int i = 0; i < steps; ++i) {
      step();
      seen.push_back(value("op.pressed.0"));
    }
    return seen;
  }

  int sequence = 0;
};

/// A busy computer may stall a test for longer than a driver's lease. That attempt does not count.
template <class Attempt>
Json within_one_lease(Attempt attempt) {
  while (true) {
    Cab cab;
    const kinegraph::Time began = kinegraph::monotonic_now();
    Json seen = attempt(cab);
    if (kinegraph::monotonic_now() - began < 150 * ms) {
      return seen;
    }
  }
}

}  // namespace

TEST_CASE("sticks rest with nobody driving, follow a driver, and are clamped") {
  const Json seen = within_one_lease([](Cab& cab) {
    cab.step();
    Json sticks = Json::array({cab.value("op.stick"), cab.value("op.driven")});
    cab.drive({{"axes", {0.25, -1e300}}});
    cab.step();
    sticks.insert(sticks.end(), {cab.value("op.stick"), cab.value("op.driven")});
    return sticks;
  });
  CHECK(seen == Json::parse("[[0, 0], 0, [0.25, -1], 1]"));
}

TEST_CASE("a silent driver's sticks centre and buttons release within 250 ms, by the tick alone") {
  Cab cab;
  REQUIRE(eventually([&] {
    cab.drive({{"axes", {1, 1}}, {"buttons", {true, true}}});
    cab.step();
    return cab.value("op.stick.0") == 1 && cab.value("op.pressed.1") == 1;
  }));
  // The node's step that comes last within the limit may come a period before it.
  std::this_thread::sleep_for(std::chrono::milliseconds(250 - 10));
  cab.step();
  CHECK(cab.value("op.stick") == Json{0, 0});
  CHECK(cab.value("op.pressed") == Json{0, 0});
  CHECK(cab.value("op.driven") == 0);
}

TEST_CASE("a request that was held up on its way, or overtaken, does not drive") {
  const Json seen = within_one_lease([](Cab& cab) {
    Json sticks = Json::array();
    const auto look = [&] {
      cab.step();
      sticks.push_back(cab.value("op.stick.0"));
    };
    cab.drive({{"axes", {1}}}, 250 * ms);
    look();
    cab.drive({{"axes", {0.5}}, {"sequence", 10}});
    cab.drive({{"axes", {1}}, {"sequence", 9}});
    look();
    cab.drive({{"release", true}, {"sequence", 12}});
    cab.drive({{"axes", {1}}, {"sequence", 11}});
    look();
    return sticks;
  });
  CHECK(seen == Json{0, 0.5, 0});
}

TEST_CASE("controls that were sent long ago, or before a Stop, do not drive when they arrive") {
  Cab cab;
  const double sent = kg::seconds(kinegraph::monotonic_now());
  CHECK(cab.drive({{"axes", {1}}, {"seen", sent - 1}}) == 409);
  cab.controls.release_all();
  CHECK(cab.drive({{"axes", {1}}, {"seen", sent - 1e-6}}) == 409);
  cab.step();
  CHECK(cab.value("op.stick.0") == 0);
}

TEST_CASE("one viewer drives at a time") {
  const Json seen = within_one_lease([](Cab& cab) {
    Json said{cab.drive({{"axes", {1}}}), cab.drive({{"viewer", "bob"}, {"axes", {-1}}}),
              cab.drive({{"viewer", "bob"}, {"release", true}})};
    cab.step();
    said.insert(said.end(), {cab.value("op.stick.0"), cab.controls.drivers("bob")[0]["you"]});
    cab.drive({{"release", true}});
    said.push_back(cab.drive({{"viewer", "bob"}, {"axes", {-1}}}));
    return said;
  });
  CHECK(seen == Json{200, 409, 200, 1, false, 200});
}

TEST_CASE("presses shorter than a step are each published") {
  CHECK(within_one_lease([](Cab& cab) {
          cab.drive({{"buttons", {true}}});
          cab.drive({{"buttons", {false}}});
          cab.drive({{"presses", {1}}});
          return Json(cab.grip_over(5));
        }) == Json{1, 0, 1, 0, 0});
}

TEST_CASE("a press that was released with the controls does not show when they are taken again") {
  CHECK(within_one_lease([](Cab& cab) {
          cab.drive({{"presses", {1}}});
          cab.drive({{"release", true}});
          cab.step();
          cab.drive({{"axes", {1}}});
          return Json(cab.grip_over(3));
        }) == Json{0, 0, 0});
}

TEST_CASE("what is not a number, or not a control of the node, is refused and moves nothing") {
  Cab cab;
  for (const char* request : {R"({"axes": [1, "NaN"]})", R"({"axes": [1, null]})",
                              R"({"axes": [1, 1, 1]})", R"({"axes": [1], "buttons": [1]})"}) {
    CHECK_THROWS(cab.drive(Json::parse(request)));
  }
  cab.step();
  CHECK(cab.value("op.stick") == Json{0, 0});
}

TEST_CASE("an operator too slow to centre in time is refused") {
  check_refused(R"("op": {"type": "source.operator", "rate": 10})", "20 Hz or more");
}
