// `kinegraph test` on recordings.
#include <filesystem>

#include "tests/tools/batch/graphs.hpp"

namespace {

/// Leaves t/a.mcap, of three seconds of noise divided by ten, and no graph.
void record_tenths(const Desk& desk) {
  desk.write("g.json",
             graph_of(R"("noise": {"type": "source.noise", "params": {"std": 1}},
                                   "tenth": {"type": "batch.tenth", "inputs": {"in": "noise.out"}})",
                      R"("y": "tenth.out")",
                      fmt::format(R"("duration": "3 s", "plugins": ["{}"])", batch_plugin())));
  std::filesystem::create_directory(desk.path("t"));
  REQUIRE(desk.run({"run", "g.json", "--record", "t/a.mcap"}).status == 0);
  std::filesystem::remove(desk.path("g.json"));
}

/// The least that MCAP allows: a header with two empty strings, the data's end, and a footer.
std::string foreign_mcap() {
  const auto zeros = [](char opcode, char length) {
    return std::string{opcode, length} + std::string(7 + length, '\0');
  };
  const std::string magic = "\x89MCAP0\r\n";
  return magic + zeros(1, 8) + zeros(15, 4) + zeros(2, 20) + magic;
}

}  // namespace

TEST_CASE(
    "a recording passes with its own nodes, and with rewritten ones only within a tolerance") {
  const Desk desk;
  record_tenths(desk);
  const Finished same = desk.run({"test", "t", "--plugin", batch_plugin()});
  CHECK(same.status == 0);
  CHECK(contains(same.out, "pass   t/a.mcap: identical for 3 s"));

  Words rewritten{"test", "t", "--plugin", batch_plugin("rewritten")};
  const Finished other = desk.run(rewritten);
  CHECK(other.status == 1);
  CHECK(other.out.starts_with("FAIL   t/a.mcap: differs at t = "));
  CHECK(contains(other.out, "in tenth.out"));
  rewritten.insert(rewritten.end(), {"--tolerance", "1e-30"});
  CHECK(desk.run(rewritten).status == 1);
  rewritten.back() = "1e-12";
  CHECK(desk.run(rewritten).out.starts_with("pass   t/a.mcap: within the tolerance"));
  rewritten.back() = "-1";
  CHECK(desk.run(rewritten).status == 2);

  const Finished without = desk.run({"test", "t"});
  CHECK(without.out.starts_with("ERROR  t/a.mcap: "));
  CHECK(contains(without.out, "batch.tenth"));
}

TEST_CASE("a damaged recording is a failure, a cut one warns, and a stranger's is passed over") {
  const Desk desk;
  record_tenths(desk);
  const std::string whole = desk.read("t/a.mcap");
  const auto tested = [&](const std::string& bytes) {
    desk.write("t/b.mcap", bytes);
    return desk.run({"test", "t", "--plugin", batch_plugin()});
  };
  std::string damaged = whole;
  damaged.replace(whole.size() / 2, 16, 16, 'x');
  for (const std::string& broken :
       {damaged, whole.substr(0, 100), std::string(), std::string("x")}) {
    const Finished finished = tested(broken);
    INFO(finished.out);
    CHECK(finished.status == 1);
    CHECK(contains(finished.out, "ERROR  t/b.mcap: "));
  }
  const Finished cut = tested(whole.substr(0, whole.size() * 2 / 3));
  CHECK(cut.status == 0);
  CHECK(contains(cut.out, "which is not the whole run"));
  CHECK(tested(foreign_mcap()).out.ends_with("1 test: 1 passed\n"));
  CHECK(contains(desk.run({"test", "t/b.mcap"}).out, "ERROR  t/b.mcap: kinegraph did not record"));
  CHECK(desk.run({"test", "t/b.mcap", "--junit", "t/a.mcap"}).status == 2);
  CHECK(desk.read("t/a.mcap") == whole);
}

TEST_CASE("the crane's graphs pass, and its recording from version 0.1.0 still replays") {
  const Desk desk;
  const Finished tested = desk.run({"test", source_path("graphs/crane")});
  INFO(tested.out, tested.err);
  CHECK(tested.status == 0);
  CHECK(contains(tested.out, "/stick-0.1.0.mcap: identical for 1.5 s, in "));

  const Finished resumed =
      desk.run({"replay", source_path("graphs/crane/recordings/stick-0.1.0.mcap"), "--from", "1s"});
  INFO(resumed.out, resumed.err);
  CHECK(resumed.status == 0);
  CHECK(contains(resumed.out, "identical from 1 to 1.5 s"));
}
