#include <fmt/core.h>
#include <sys/resource.h>

#include <filesystem>

#include "tests/runtime/mcap/sample_desk.hpp"

TEST_CASE("recovering a sound file, or one that lacks only its index, gives the same bytes") {
  const SampleDesk desk;
  desk.write("b.mcap", desk.bytes.substr(0, desk.bytes.size() - 100));
  for (const std::string name : {"a", "b"}) {
    const kgtest::Finished done = desk.run({"recover", name + ".mcap"});
    CHECK(done.status == 0);
    CHECK(done.out.ends_with("\nnothing was lost\n"));
    CHECK((desk.read(name + ".recovered.mcap") == desk.bytes));
  }
}

TEST_CASE("recover keeps the chunks on both sides of a damaged one, and says what was lost") {
  const SampleDesk desk;
  const std::string hurt = desk.damaged(2).substr(0, desk.chunks[3].end() - 1);
  desk.write("b.mcap", hurt);
  const kgtest::Finished done = desk.run({"recover", "b.mcap", "copy.mcap"});
  CHECK(done.status == 0);
  CHECK(contains(done.err, "b.mcap: chunk 2 at byte"));
  CHECK(contains(done.err, "b.mcap: warning: the file is cut short"));
  CHECK(contains(done.out, fmt::format("lost: {} bytes at byte {}, with chunk 2 (1.",
                                       desk.chunks[1].length, desk.chunks[1].offset)));
  CHECK(contains(done.out, "with chunk 4 (3."));
  CHECK((desk.read("b.mcap") == hurt));

  const kgtest::Contents copy = kgtest::read_contents(desk.path("copy.mcap"));
  CHECK(copy.status.state == mcap::State::complete);
  CHECK(copy.chunks == std::vector{desk.written[0], desk.written[2]});
  CHECK(copy.header.library == "a test");
  CHECK(copy.attachments.at("graph") == "its text");
  CHECK(copy.metadata.size() == 1);
  CHECK(by_hand::pieces_of_kind(desk.read("copy.mcap"), 8).size() == 2);
}

TEST_CASE("recover leaves out messages whose channel was lost, so that the copy is valid") {
  const SampleDesk desk;
  std::string lost = by_hand::chunk(by_hand::schema(1, "s") + by_hand::channel(1, 1, "/lost"), "");
  lost.back() ^= 1;
  const std::string rest =
      by_hand::channel(2, 1, "/kept") + by_hand::message(1, 5, "a") + by_hand::message(2, 6, "b");
  desk.write("b.mcap", by_hand::start() + lost + by_hand::chunk(rest, "lz4"));
  const kgtest::Finished done = desk.run({"recover", "b.mcap", "--output", "copy.mcap"});
  CHECK(contains(done.out, "lost: 1 message whose channel is unknown\n"));
  CHECK(contains(done.out, "lost: the schema of 1 channel\n"));
  const kgtest::Contents copy = kgtest::read_contents(desk.path("copy.mcap"));
  CHECK(copy.status.state == mcap::State::complete);
  CHECK(copy.messages == kgtest::KeptChunk{{2, 0, 6, 6, "b"}});
  CHECK(copy.channels.at(0).schema_id == 0);
}

TEST_CASE("recover warns when damage that it cannot find may be in the copy") {
  const SampleDesk desk;
  desk.write("b.mcap", std::string(desk.bytes).replace(desk.bytes.find("two chunks"), 3, "six"));
  const kgtest::Finished done = desk.run({"recover", "b.mcap"});
  CHECK(done.status == 0);
  CHECK(contains(done.out, "the damage could not be found"));
}

TEST_CASE("recover replaces a file only when asked, and its input never") {
  const SampleDesk desk;
  desk.write("copy.mcap", "precious");
  const kgtest::Finished refused = desk.run({"recover", "a.mcap", "-o", "copy.mcap"});
  CHECK(refused.status == 2);
  CHECK(contains(refused.err, "--overwrite"));
  CHECK(desk.read("copy.mcap") == "precious");
  CHECK(desk.run({"recover", "a.mcap", "-o", "copy.mcap", "--overwrite"}).status == 0);
  CHECK((desk.read("copy.mcap") == desk.bytes));

  desk.write("b.mcap", desk.damaged(1));
  std::filesystem::create_symlink("b.mcap", desk.path("soft.mcap"));
  std::filesystem::create_hard_link(desk.path("b.mcap"), desk.path("hard.mcap"));
  for (const auto* copy : {"b.mcap", "./b.mcap", "soft.mcap", "hard.mcap", "", ".", "no/x.mcap"}) {
    CHECK(desk.run({"recover", "b.mcap", copy, "--overwrite"}).status == 2);
    CHECK((desk.read("b.mcap") == desk.damaged(1)));
  }
  CHECK(desk.run({"recover", "a.mcap", "x.mcap", "-o", "y.mcap"}).status == 2);
}

TEST_CASE("a copy that does not fit leaves the folder as it was") {
  const SampleDesk desk;
  desk.write("copy.mcap", "precious");
  const kgtest::Finished failed = desk.run({"recover", "a.mcap", "copy.mcap", "--overwrite"}, [] {
    const rlimit limit{1000, 1000};
    setrlimit(RLIMIT_FSIZE, &limit);
  });
  CHECK(failed.status == 3);
  CHECK(failed.err == "copy.mcap: cannot write it: File too large\n");
  CHECK(desk.read("copy.mcap") == "precious");
  CHECK(desk.tool({"ls", "-A"}).out == "a.mcap\ncopy.mcap\n");
}

TEST_CASE("recover can write to standard output") {
  const SampleDesk desk;
  const kgtest::Finished done = desk.run({"recover", "a.mcap", "-o", "-"});
  CHECK((done.out == desk.bytes));
  CHECK(contains(done.err, "nothing was lost"));
}

TEST_CASE("other writers' files keep their messages and channels when recovered" *
          doctest::skip(!kgtest::has_data())) {
  const SampleDesk desk;
  int files = 0;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(kgtest::data_path("mcap"))) {
    if (entry.path().extension() != ".mcap") {
      continue;
    }
    ++files;
    CAPTURE(entry.path());
    CHECK(desk.run({"recover", entry.path(), "copy.mcap", "--overwrite"}).status == 0);
    CHECK(kgtest::read_contents(desk.path("copy.mcap")).messages ==
          kgtest::read_contents(entry.path()).messages);
    const nlohmann::json before = desk.info(entry.path());
    const nlohmann::json after = desk.info("copy.mcap");
    CHECK(after["indexed"] == true);
    for (const auto* key : {"state", "writer", "profile", "topics", "attachments", "metadata"}) {
      CHECK(after[key] == before[key]);
    }
  }
  CHECK(files >= 14);
}
