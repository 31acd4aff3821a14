// The inspection's state machine alone, with every input scripted.
#include "tests/nodes/robots/ndt_drone/runs.hpp"

namespace ndt_drone::test {
namespace {

using Phases = std::vector<Phase>;
using P = Phase;

const std::vector<std::string> switches{"enable", "disable", "next", "close_arm", "restore"};

Script at_the_standoff() {
  Script script({"distance", "bearing", "valid", "push", "arrived", "trip", "clear", "enable",
                 "disable", "next", "close_arm", "restore"});
  script.set(0, "distance", 1).set(0, "valid", 1).set(0, "clear", 1);
  return script;
}

/// One measurement with a slide, from MANUAL back to MANUAL.
Script whole_inspection() {
  Script script = at_the_standoff();
  script.press(1, "enable").press(4, "arrived").press(6, "next");
  script.set(10, "distance", 0.78).set(12, "push", 5).set(35.5, "push", 0).set(37, "distance", 1);
  script.press(40, "disable").press(42, "arrived");
  return script;
}

/// A time at which that script has the task in each state but SAFE_STOP, in the states' order.
constexpr std::array<double, 13> visits{0.5, 1.5, 3, 5, 7, 8.5, 11, 14, 20, 28, 32, 36, 41};

Outcome run_task(const Script& script, double seconds = 45) {
  const kgtest::TempDir folder;
  std::vector<std::string> outputs;
  for (const char* name : {"state", "cause", "ignored", "engaged", "target_distance", "target_rate",
                           "slide", "sticks", "arm_mode", "force_target", "pump", "tare"}) {
    outputs.push_back(fmt::format("'{0}': 'task.{0}'", name));
  }
  return run_nodes(
      100, seconds,
      script.node(folder) +
          fmt::format("'task': {{'graph': '{}', 'params': {{'slide_length': 0.04}}, 'inputs': "
                      "{{{}}}}}",
                      graph_path("parts/task.json"), script.wires()),
      fmt::format("{}", fmt::join(outputs, ", ")));
}

bool was_ignored(const Outcome& outcome, std::size_t command) {
  const std::vector<double>& flags = outcome[fmt::format("ignored.{}", command)];
  return std::count(flags.begin(), flags.end(), 1) == 1;
}

bool near_time(double time, double expected) { return std::abs(time - expected) < 0.025; }

TEST_CASE("the task goes through its states on time, with the right outputs in each") {
  const Outcome outcome = run_task(whole_inspection());
  const std::array<double, 13> entries{0, 1, 2, 4, 6, 8, 9.5, 12.1, 17.1, 27.1, 30.1, 35.1, 40};
  const std::array<double, 13> arm_modes{3, 3, 4, 0, 0, 0, 1, 2, 2, 2, 2, 1, 3};
  for (std::size_t i = 0; i < visits.size(); ++i) {
    const auto phase = static_cast<Phase>(i);
    INFO("state ", i);
    CHECK(phase_at(outcome, visits[i]) == phase);
    CHECK(near_time(entered(outcome, phase), entries[i]));
    CHECK(at(outcome, "arm_mode", visits[i]) == arm_modes[i]);
    CHECK((at(outcome, "engaged", visits[i]) != 0) == (phase != P::manual));
    CHECK((at(outcome, "sticks", visits[i]) != 0) == (phase == P::manual || phase == P::ready));
    CHECK((at(outcome, "pump", visits[i]) != 0) == (phase == P::gel || phase == P::slide));
    CHECK((at(outcome, "tare", visits[i]) != 0) == (phase == P::zero));
    CHECK((at(outcome, "force_target", visits[i]) != 0) == pressing(phase));
  }
  CHECK(phase_at(outcome, 42) == P::manual);
  CHECK(at(outcome, "tare", 8.49) == 0);
  CHECK(agrees(at(outcome, "target_rate", 11), -0.03));
  CHECK(at(outcome, "target_distance", 12.1) == at(outcome, "target_distance", 35));
  CHECK(agrees(at(outcome, "target_rate", 36), 0.05));
  CHECK(agrees(at(outcome, "force_target", 32.1), 3));
  double slid = 0;
  for (const double speed : outcome["slide"]) {
    slid += 0.01 * speed;
  }
  CHECK(agrees(slid, 0.04));
}

TEST_CASE("every switch in every state is obeyed, remembered, or ignored and never queued") {
  // The states that follow a disable, when nothing else changes.
  const std::array<Phases, 13> after_disable{{
      {},
      {P::manual},
      {P::deploy, P::ready, P::stow},
      {P::stow},
      {P::retreat, P::ready, P::stow},
      {P::retreat, P::ready, P::stow},
      {P::retreat, P::ready, P::stow},
      {P::ramp_down, P::retreat, P::ready, P::stow},
      {P::ramp_down, P::retreat, P::ready, P::stow},
      {P::ramp_down, P::retreat, P::ready, P::stow},
      {P::ramp_down, P::retreat, P::ready, P::stow},
      {P::retreat, P::ready, P::stow},
      {},
  }};
  const std::vector<double> undisturbed = run_task(whole_inspection())["state"];
  for (std::size_t i = 0; i < visits.size(); ++i) {
    for (std::size_t command = 0; command < switches.size(); ++command) {
      const auto phase = static_cast<Phase>(i);
      const std::string& name = switches[command];
      const double now = visits[i];
      INFO(name, " in state ", i);
      if ((name == "enable" && phase == P::manual) || (name == "next" && phase == P::ready)) {
        const Outcome outcome = run_task(whole_inspection().cut(now).press(now, name), now + 0.1);
        CHECK(phase_at(outcome, now) == static_cast<Phase>(i + 1));
        CHECK(outcome["ignored.0"].empty());
      } else if (name == "disable" && !after_disable[i].empty()) {
        Script script = whole_inspection().cut(now).press(now, name).set(now + 1, "distance", 1);
        if (phase == P::deploy) {
          script.set(4, "arrived", 1).set(4.01, "arrived", 0);
        }
        const Outcome outcome = run_task(script, now + 8);
        const Phases all = phases(outcome);
        const auto before = static_cast<std::ptrdiff_t>(i) + (after_disable[i][0] == phase ? 0 : 1);
        CHECK(phase_at(outcome, now) == after_disable[i][0]);
        CHECK(Phases(all.begin() + before, all.end()) == after_disable[i]);
        CHECK(outcome["ignored.0"].empty());
      } else {
        const Outcome outcome = run_task(whole_inspection().press(now, name));
        CHECK(outcome["state"] == undisturbed);
        CHECK(was_ignored(outcome, command));
      }
    }
  }
}

TEST_CASE("in SAFE_STOP, close and restore wait for the standoff and for the loads to clear") {
  struct Situation {
    double tripped;  // in MANUAL, or in HOLD
    double distance;
    bool clear;
    Phase closed;
    Phase restored;
  };
  for (const Situation& situation : {Situation{20, 1, true, P::stow, P::deploy},
                                     {20, 0.9, true, P::safe_stop, P::safe_stop},
                                     {20, 1, false, P::safe_stop, P::safe_stop},
                                     {0.5, 2, true, P::stow, P::stow},
                                     {0.5, 2, false, P::safe_stop, P::safe_stop}}) {
    const std::array<Phase, 5> expected{P::safe_stop, P::safe_stop, P::safe_stop, situation.closed,
                                        situation.restored};
    for (std::size_t command = 0; command < switches.size(); ++command) {
      const double now = situation.tripped;
      Script script = whole_inspection().cut(now).press(now, "trip");
      script.set(now, "clear", situation.clear ? 1 : 0);
      script.set(now + 0.7, "distance", situation.distance);
      script.press(now + 2, switches[command]).set(now + 3, "distance", 1).set(now + 3, "clear", 1);
      const Outcome outcome = run_task(script, now + 6);
      INFO(switches[command], " at ", situation.distance, " m, tripped at ", now);
      CHECK(phase_at(outcome, now + 2) == expected[command]);
      CHECK(phase_at(outcome, now + 5.9) == expected[command]);
      const bool disable = switches[command] == "disable";
      CHECK(was_ignored(outcome, command) == (expected[command] == P::safe_stop && !disable));
      // Disable gives the drone back to the pilot, but not before it has backed off.
      CHECK((at(outcome, "engaged", now + 5.9) != 0) == (now == 20 && !disable));
      CHECK((at(outcome, "sticks", now + 2.5) != 0) ==
            (now != 20 || (disable && situation.distance == 1)));
    }
  }
}

TEST_CASE("a stop in ALIGN flies no nearer to the wall, and gives the pilot the sticks") {
  Script far = at_the_standoff();
  far.set(0, "distance", 3.5).press(1, "enable").press(2, "trip").press(4, "restore");
  const Outcome outcome = run_task(far, 5);
  CHECK(phases(outcome) == Phases{P::manual, P::align, P::safe_stop, P::stow});
  CHECK(at(outcome, "sticks", 1.99) == 0);
  for (const double time : {2.0, 3.0, 4.9}) {
    CHECK(at(outcome, "sticks", time) == 1);
    CHECK(at(outcome, "engaged", time) == 0);
    CHECK(at(outcome, "target_rate", time) == 0);
  }
}

TEST_CASE("enable is ignored while the arm's sensors have not yet spoken") {
  const Outcome outcome = run_task(at_the_standoff().set(0, "clear", 0).press(1, "enable"), 2);
  CHECK(phases(outcome) == Phases{P::manual});
  CHECK(was_ignored(outcome, 0));
}

TEST_CASE("ranges that do not fit the drone's target act as disable") {
  struct Lie {
    double time;  // in READY with the target at 1 m, or in HOLD with it at 0.922 m
    const char* signal;
    double believed;
    double doubted;
    Phase next;
  };
  for (const Lie& lie : {Lie{5, "distance", 1.14, 1.16, P::stow},
                         {5, "bearing", 19 * degree, -21 * degree, P::stow},
                         {20, "distance", 0.96, 0.98, P::ramp_down},
                         {20, "bearing", -9 * degree, 11 * degree, P::ramp_down}}) {
    INFO(lie.signal, " at ", lie.time);
    Script script = whole_inspection().cut(lie.time);
    script.set(lie.time, lie.signal, lie.believed).set(lie.time + 1, lie.signal, lie.doubted);
    CHECK(near_time(entered(run_task(script, lie.time + 2), lie.next), lie.time + 1.5));
  }
}

TEST_CASE("disable in SAFE_STOP frees a drone that cannot leave the wall") {
  const Outcome held = run_task(whole_inspection().cut(20).press(20, "trip").press(21, "disable"));
  CHECK(at(held, "sticks", 39.9) == 0);
  CHECK(at(held, "sticks", 40.1) == 1);
}

TEST_CASE("a trip stops the task in every state, and beats a switch in the same step") {
  for (const double now : visits) {
    for (const char* name : {"disable", "next"}) {
      const Outcome outcome =
          run_task(whole_inspection().cut(now).press(now, "trip").press(now, name), now + 0.1);
      INFO(name, " at ", now);
      CHECK(phase_at(outcome, now) == P::safe_stop);
      for (const char* output : {"arm_mode", "pump", "force_target", "slide", "tare"}) {
        CHECK(at(outcome, output, now) == 0);
      }
    }
  }
}

TEST_CASE("disable beats next, outlasts enable, and is forgotten in MANUAL") {
  CHECK(phase_at(run_task(whole_inspection().press(6, "disable"), 7), 6) == P::stow);
  Script script = whole_inspection().cut(3).press(3, "disable").press(3.5, "enable");
  script.set(4, "arrived", 1).set(4.01, "arrived", 0);
  script.press(5, "arrived").press(6, "enable").press(8, "arrived");
  CHECK(phases(run_task(script, 10)) == Phases{P::manual, P::align, P::deploy, P::ready, P::stow,
                                               P::manual, P::align, P::deploy, P::ready});
}

TEST_CASE("each stage that cannot finish times out") {
  struct Timeout {
    Phase phase;
    double limit;
    Phase next;
  };
  for (const Timeout& timeout : {Timeout{P::align, 60, P::manual},
                                 {P::deploy, 25, P::safe_stop},
                                 {P::approach, 30, P::retreat},
                                 {P::retreat, 20, P::safe_stop},
                                 {P::stow, 25, P::safe_stop}}) {
    const double now = visits[static_cast<std::size_t>(timeout.phase)];
    const Outcome outcome = run_task(whole_inspection().cut(now).set(now, "bearing", 0.036), 70);
    INFO("at ", now);
    CHECK(near_time(entered(outcome, timeout.next, now),
                    entered(outcome, timeout.phase) + timeout.limit));
    CHECK(outcome["cause"].back() != 0);
    if (timeout.phase == P::approach) {
      CHECK(agrees(at(outcome, "target_rate", 16), -0.01));
      CHECK(agrees(at(outcome, "target_distance", 39), 0.738));
    }
  }
}

TEST_CASE("contact that is lost for a second ends the push, and a shorter loss does not") {
  for (const double now : {14, 20, 28}) {
    const Script lost = whole_inspection().set(now, "push", 0.29);
    CHECK(near_time(entered(run_task(lost), P::retreat), now + 1));
    CHECK(near_time(entered(run_task(Script(lost).set(now + 0.9, "push", 5)), P::retreat), 35.1));
  }
}

TEST_CASE("ranges that are lost for half a second act as disable, with no wall to judge by") {
  CHECK(phases(run_task(whole_inspection().set(0, "valid", 0))) == Phases{P::manual});
  const Script lost = whole_inspection().cut(20).set(20, "valid", 0);
  const Outcome outcome = run_task(lost);
  CHECK(near_time(entered(outcome, P::ramp_down), 20.5));
  const double way = 0.98 - at(outcome, "target_distance", 20);
  CHECK(std::abs(entered(outcome, P::stow) - (25.5 + way / 0.05 + 1)) < 0.05);
  CHECK(near_time(entered(run_task(Script(lost).set(20.4, "valid", 1)), P::ramp_down), 30.1));
}

}  // namespace
}  // namespace ndt_drone::test
