// Recordings whose graph or description someone has rewritten.
#include "runtime/mcap/writer.hpp"
#include "tests/runtime/replay/fixtures.hpp"

namespace {

namespace mcap = kinegraph::mcap;

/// Copies "r.mcap" over itself, with `from` replaced in the attachments, each span ending `later`,
/// and all CRCs right.
void forge(const Studio& studio, const std::string& from, const std::string& to,
           std::uint64_t later = 0) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
      std::fopen(studio.path("forged").c_str(), "we"), &std::fclose);
  mcap::Reader reader(studio.path("r.mcap"));
  mcap::Writer writer(fileno(file.get()));
  std::error_code error = writer.begin(reader.header());
  int replaced = 0;
  for (mcap::Item item = reader.next(); item != mcap::Item::end && !error; item = reader.next()) {
    if (item == mcap::Item::attachment) {
      mcap::Attachment attachment = reader.attachment();
      std::string text(mcap::text_of(attachment.data));
      for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos;
           at += to.size(), ++replaced) {
        text.replace(at, from.size(), to);
      }
      attachment.data = mcap::bytes_of(text);
      error = writer.write(attachment);
    } else if (item == mcap::Item::schema || item == mcap::Item::channel) {
      error = item == mcap::Item::schema ? writer.write(reader.schema())
                                         : writer.write(reader.channel());
    } else if (item == mcap::Item::chunk && reader.open_chunk()) {
      for (mcap::Message message : reader.messages()) {
        message.log_time += contains(mcap::text_of(message.data), "span") ? later : 0;
        writer.add_message(message);
      }
    }
  }
  REQUIRE(replaced > 0);
  REQUIRE(!(error || writer.finish().error));
  std::filesystem::rename(studio.path("forged"), studio.path("r.mcap"));
}

}  // namespace

TEST_CASE("a recording that another program has cut into other chunks replays") {
  const RigStudio studio;
  const Json run = studio.record();
  forge(studio, "amp", "amp");
  CHECK(studio.replay()["hash"] == run["hash"]);
  CHECK(studio.replay({"--from", "2.2s"})["hash"] == run["hash"]);
}

TEST_CASE("a recording cannot have a source run by calling it pure") {
  const Studio studio(graph_of(R"("s": {"type": "test.whimsy", "params": {"trace": "trace"}})"));
  studio.record({"--for", "5ms"});
  studio.remove("trace");
  forge(studio, R"("kind":"source")", R"("kind":"pure")");
  studio.check_refuses({}, "a replay cannot run");
  CHECK(!studio.has("trace"));
}

TEST_CASE("a recording's graph reaches no file on the disk") {
  const Studio studio(graph_of(
      R"("s": {"type": "test.settings", "params": {"file": "table"}}, "p": {"graph": "part.json"})"));
  studio.write("table", "abc");
  studio.write("secret", "abcdef");
  studio.write("part.json", graph_of(R"("t": {"type": "test.time"})"));
  studio.write("mine.json", studio.read("part.json"));
  studio.record({"--for", "5ms"});
  forge(studio, R"("file": "table")", R"("file": "secret")");
  studio.check_refuses({}, R"(cannot read "secret": the recording does not hold it)");
  forge(studio, R"("graph": "part.json")", R"("graph": "mine.json")");
  studio.check_refuses({}, R"(cannot read "mine.json": the recording does not hold it)");
}

TEST_CASE("a recorded --set cannot choose the plugin that the user's own graph loads") {
  const Studio studio(graph_of(R"("t": {"type": "user.tally"})", "",
                               R"("params": {"where": "."}, "plugins": ["$where"])"));
  studio.record({"--for", "5ms", "--set", "where=" + build_path("tests/editions/first")});
  studio.check_refuses({"--graph", "g.json"}, "needs the plugin");
}

TEST_CASE("a snapshot is restored only on request") {
  const RigStudio studio;
  studio.record();
  forge(studio, R"("snapshot_bytes":)", R"("snapshot_bytes":1)");
  CHECK(studio.replay()["identical"] == true);
  CHECK(contains(studio.try_replay({"--from", "2s"}).err, "of another size"));
}

TEST_CASE("a description that is newer, malformed or oversized is refused with its place") {
  for (const auto& forgery : std::vector<std::array<const char*, 3>>{
           {R"("recording":1)", R"("recording":2)",
            "recording format 2, and this kinegraph reads up to 1"},
           {R"("name":"force")", R"("name":"=cmd,x")", "kinegraph/run.json:"},
           {R"("length":1)", R"("length":60000000)", "at most 128 MiB of signals"},
           {R"("offset":0)", R"("offset":4)", "a part of its signal"},
           {R"("node":1)", R"("node":9)", R"("node" to be below 3)"},
           {R"("nodes":[)", R"("nodes":[[)", "malformed"}}) {
    const RigStudio studio;
    studio.record({"--for", "5ms"});
    forge(studio, forgery[0], forgery[1]);
    studio.check_refuses({}, forgery[2]);
  }
}

TEST_CASE("a graph's files are exported inside the folder, whatever their names") {
  const RigStudio studio;
  studio.record({"--for", "5ms"});
  forge(studio, R"(["g.json"])", R"(["g.json","../../up.json","a/../../../up2.json"])");
  std::filesystem::create_directories(studio.path("a/b"));
  CHECK(studio.run({"export", "r.mcap", "--files", "a/b/out"}).out == "a/b/out/_/_/g.json\n");
  CHECK(studio.has("a/b/out/up.json"));
  CHECK(!studio.has("a/up.json"));
}

TEST_CASE("a span that claims years is damage, not years of work") {
  const RigStudio studio;
  studio.record({"--for", "5ms"});
  forge(studio, "amp", "amp", 100'000'000'000'000'000);
  const Finished replay = studio.try_replay();
  CHECK(replay.status == 1);
  CHECK(contains(replay.err, "claims more time than a chunk can hold"));
}

TEST_CASE("exporting a graph writes no library, and warns of the code that it would load") {
  const Studio studio(graph_of(R"("s": {"type": "test.settings", "params": {"file": "lib/x.so"}})",
                               "", R"("plugins": ["lib"])"));
  studio.write("lib/x.so", read_file(build_path("tests/editions/first/first_edition.so")));
  studio.record({"--for", "1ms"});
  const Finished exported = studio.run({"export", "r.mcap", "--files", "out"});
  CHECK(contains(exported.err, R"(loads the code at "lib")"));
  CHECK(studio.has("out/g.json"));
  CHECK(!studio.has("out/lib/x.so"));
}

TEST_CASE("snapshots in another layout are not restored") {
  const RigStudio studio;
  studio.record();
  forge(studio, R"("snapshot_layout":1)", R"("snapshot_layout":2)");
  CHECK(studio.replay({"--from", "2s"})["from"] == 0);
}

TEST_CASE("a parameter that now resolves otherwise is named beside the difference") {
  const RigStudio studio;
  studio.record();
  forge(studio, R"({"k": 3})", R"({"k": 4})");
  CHECK(
      contains(studio.try_replay().err,
               R"(parameter "gain" of node "amp" (math.gain) was [3] in the run, and is now [4])"));
}
