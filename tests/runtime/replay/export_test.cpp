#include "tests/runtime/replay/fixtures.hpp"

TEST_CASE("export gives the outputs and then every signal, each held until it changes") {
  const RigStudio studio;
  studio.record();
  const std::string table = studio.run({"export", "r.mcap", "--csv", "-"}).out;
  CHECK(table.starts_with("time,force,amp.out,motor.in,stick.out\n0,0,0,0,0\n0.001,0,0,0,0\n"));
  CHECK(contains(table, "\n1.499,6,6,6,2\n1.5,15,15,7,5\n"));
  CHECK(studio.run({"export", "r.mcap", "--csv", "-", "--signals", "stick"}).out ==
        "time,stick.out\n0,0\n0.25,2\n1.5,5\n3,1\n");
  const Finished typo = studio.run({"export", "r.mcap", "--csv", "x.csv", "--signals", "stik.out"});
  CHECK(typo.status == 2);
  CHECK(contains(typo.err, R"(did you mean "stick.out"?)"));
  CHECK(!studio.has("x.csv"));
}

TEST_CASE("the exported outputs are the run's own table, and the exported graph the run's own") {
  const Studio studio("");
  const Finished run = studio.run({"run", source_path("graphs/crane/scenarios/stick.json"), "--for",
                                   "1.2s", "--record", "r.mcap", "--csv", "run.csv"});
  REQUIRE(run.status == 0);
  const Finished exported =
      studio.run({"export", "r.mcap", "--outputs", "--csv", "out.csv", "--files", "crane"});
  CHECK(exported.out == "crane/scenarios/stick.json\n");
  CHECK(studio.read("out.csv") == studio.read("run.csv"));
  CHECK(studio.read("crane/controller.json") ==
        read_file(source_path("graphs/crane/controller.json")));
  CHECK(studio.replay({"--graph", "crane/scenarios/stick.json"})["identical"] == true);
  CHECK(studio.run({"export", "r.mcap", "--files", "crane"}).status == 2);
  CHECK(
      studio.run({"export", "r.mcap", "--csv", "-", "--signals", "crane.machine.plant.state.swing"})
          .out.starts_with("time,crane.machine.plant.state.swing\n"));
}
