#include "nodes/csv/playback.hpp"

#include <fmt/core.h>

#include <fstream>
#include <random>

#include "tests/nodes/csv/read.hpp"

namespace csvtest {
namespace {

using kinegraph::csv::check_table;
using kinegraph::csv::Due;
using kinegraph::csv::Playback;
using kinegraph::csv::Table;

constexpr std::size_t row_bytes = 32;  // in the ring, with two values

/// Row i is at i ns and holds i and -i, but every seventh is incomplete.
Table counting_table(const kgtest::TempDir& folder, int rows) {
  std::string text = "t_ns,a,b\n";
  for (int i = 0; i < rows; ++i) {
    text += i % 7 == 6 ? fmt::format("{0},{0},\n", i) : fmt::format("{0},{0},-{0}\n", i);
  }
  return check_table({.path = folder.write("log.csv", text)});
}

void play_to_the_end(Playback& playback) {
  while (!playback.finished()) {
    playback.take(1'000'000);
  }
}

}  // namespace

TEST_CASE("unpaced playback loses nothing, though the ring is far smaller than the file") {
  const kgtest::TempDir folder;
  const Table table = counting_table(folder, 3000);
  Playback playback(table, false, 37 * row_bytes);
  std::mt19937 random(5);
  std::int64_t before = -1;
  while (!playback.finished()) {
    const std::int64_t now = std::min<std::int64_t>(before + 2 + random() % 90, 2999);
    REQUIRE(playback.pending(now));
    const Due due = playback.take(now);
    const std::int64_t last = now % 7 == 6 ? now - 1 : now;
    CHECK(due.measured == last);
    CHECK(playback.values()[0] == last);
    CHECK(playback.values()[1] == -last);
    CHECK(due.missing == (now + 1) / 7 - (before + 1) / 7);
    CHECK(due.missing + due.skipped + 1 == now - before);
    CHECK(due.late == 0);
    before = now;
  }
  CHECK(before == 2999);
  CHECK_FALSE(playback.pending(1'000'000));
}

TEST_CASE("paced playback takes what is ready, and counts the rest as late when it comes") {
  const kgtest::TempDir folder;
  const Table table = counting_table(folder, 50);
  Playback playback(table, true, 10 * row_bytes);
  const Due first = playback.take(100);
  CHECK(first.measured == 9);
  CHECK(first.late == 0);
  std::uint64_t late = 0;
  for (std::int64_t now = 101; !playback.finished(); ++now) {
    REQUIRE(playback.pending(now));
    late += playback.take(now).late;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  CHECK(late == 40);
  CHECK(playback.values()[0] == 49);
}

TEST_CASE("nothing is pending between rows") {
  const kgtest::TempDir folder;
  const Table table = check_table({.path = folder.write("log.csv", "t_ns,x\n0,1\n100,2\n")});
  Playback playback(table, true);
  CHECK(playback.take(0).measured == 0);
  CHECK_FALSE(playback.pending(99));
  CHECK(playback.pending(100));
}

TEST_CASE("a file that changes after its check is an error") {
  const kgtest::TempDir folder;
  const Table table = counting_table(folder, 30'000);
  const auto append = [&] { std::ofstream(table.layout.file.path, std::ios::app) << "1e5,1,1\n"; };
  SUBCASE("before the start") {
    append();
    CHECK_THROWS_WITH(Playback(table, false), doctest::Contains("log.csv: the file changed"));
  }
  SUBCASE("while it plays") {
    Playback playback(table, false, 1000 * row_bytes);
    append();
    CHECK_THROWS_WITH(play_to_the_end(playback), doctest::Contains("log.csv: the file changed"));
  }
}

}  // namespace csvtest
