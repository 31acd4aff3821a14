#include <sys/resource.h>
#include <sys/stat.h>

#include <random>

#include "tests/runtime/mcap/common.hpp"

namespace {

std::string with_channel() { return by_hand::start() + by_hand::channel(1, 0, "/a"); }

std::string patched(std::string bytes, std::size_t offset, std::uint64_t value, std::size_t size) {
  return bytes.replace(offset, size, by_hand::number(value, size));
}

/// The most address space that the process has had, which counts memory never touched too.
std::uint64_t peak_address_space() {
  const std::string status = kgtest::read_file("/proc/self/status");
  return std::stoull(status.substr(status.find("VmPeak:") + 7)) * 1024;
}

}  // namespace

TEST_CASE("other things than MCAP files are told apart") {
  const kgtest::TempDir folder;
  CHECK(says(contents_of("").status, "not an MCAP file: it is empty"));
  CHECK(contents_of("time,x\n0,1\n").status.state == mcap::State::not_mcap);
  CHECK(contents_of(std::string(4096, '\0')).status.state == mcap::State::not_mcap);
  CHECK(says(mcap::Reader(folder.path("missing")).status(), "No such file"));
  CHECK(says(mcap::Reader(folder.path()).status(), "a folder"));
  REQUIRE(mkfifo(folder.path("pipe").c_str(), 0600) == 0);
  mcap::Reader pipe(folder.path("pipe"));
  CHECK(pipe.status().state == mcap::State::unreadable);
  CHECK(says(pipe.status(), "not a regular file"));
  CHECK(pipe.next() == mcap::Item::end);
  CHECK(!pipe.resume());
}

TEST_CASE("another compression is named, safely, and the chunks after it can be read") {
  const std::string message = by_hand::message(1, 5, "x");
  const auto read = contents_of(by_hand::ended(with_channel() + by_hand::chunk(message, "bz2\x1b") +
                                               by_hand::chunk(message, "lz4")),
                                kgtest::AfterDamage::resume);
  CHECK(read.status.state == mcap::State::unsupported);
  CHECK(says(read.status, R"(compressed with "bz2\x1b"; only zstd, lz4 and none)"));
  CHECK(read.last.state == mcap::State::complete);
  CHECK(read.messages.size() == 1);
}

TEST_CASE("a claimed size is never allocated") {
  const std::uint64_t before = peak_address_space();
  for (const auto* compression : {"", "zstd", "lz4"}) {
    const std::string chunk = by_hand::chunk(by_hand::message(1, 0, "some payload"), compression);
    for (const std::uint64_t size : {0ULL, 42ULL, 44ULL, 1ULL << 29U, (1ULL << 29U) + 1, ~0ULL}) {
      const auto read = contents_of(by_hand::ended(with_channel() + patched(chunk, 25, size, 8)));
      INFO(read.status.message);
      CHECK(read.status.state == mcap::State::damaged);
      CHECK(read.status.chunk == 1);
      CHECK(says(read.status, "the limit is 512 MiB") == (size > 1ULL << 29U));
    }
  }
  CHECK(peak_address_space() - before < 100U << 20U);
}

TEST_CASE("a chunk that shrinks a thousandfold is still read") {
  const std::string payload(8U << 20U, 'x');
  for (const auto* compression : {"zstd", "lz4"}) {
    const auto read = contents_of(by_hand::ended(
        with_channel() + by_hand::chunk(by_hand::message(1, 0, payload), compression)));
    CHECK(read.status.state == mcap::State::complete);
    CHECK((read.messages.at(0).data == payload));
  }
}

TEST_CASE("no message of a chunk is given unless all its records are sound") {
  const std::string good = by_hand::message(1, 0, "good");
  const std::vector<std::pair<std::string, std::string>> cases{
      {by_hand::record(5, "short"), "too short"},
      {good.substr(0, 20), "runs past its end"},
      {patched(good, 1, ~0ULL, 8), "runs past its end"},
      {by_hand::message(2, 0, ""), "channel 2, which the file has not defined"},
      {by_hand::channel(1, 0, "/b"), "differs from another record of channel 1"},
      {patched(by_hand::schema(1, "name"), 11, ~0U, 4), "do not fit"},
      {by_hand::chunk(good, ""), "opcode 6"},
  };
  for (const auto& [bad, words] : cases) {
    const auto read =
        contents_of(by_hand::ended(with_channel() + by_hand::chunk(good + bad, "zstd")));
    CHECK(read.status.state == mcap::State::damaged);
    CHECK(says(read.status, words));
    CHECK(read.messages.empty());
  }
}

TEST_CASE("records of unknown kinds are skipped") {
  const std::string both = by_hand::record(0x80, "private") + by_hand::message(1, 0, "x");
  const auto read = contents_of(by_hand::ended(with_channel() + both + by_hand::chunk(both, "")));
  CHECK(read.status.state == mcap::State::complete);
  CHECK(read.messages.size() == 2);
}

TEST_CASE("extreme numbers anywhere, with the CRCs made right, end in a verdict") {
  const std::string inner = by_hand::schema(2, "s") + by_hand::channel(2, 2, "/b") +
                            by_hand::message(2, 1, "payload") + by_hand::message(1, 2, "");
  std::mt19937_64 random(1);
  const auto mutated = [&](const std::string& bytes) {
    const std::size_t size = std::size_t{1} << random() % 4;
    const std::array<std::uint64_t, 5> values{0, ~0ULL, ~0ULL - random() % 64, random() % 200,
                                              1ULL << (8 * size - 1)};
    return patched(bytes, random() % (bytes.size() - size), values.at(random() % 5), size);
  };
  std::map<mcap::State, int> verdicts;
  for (int round = 0; round < 4000; ++round) {
    const std::array names{"", "zstd", "lz4"};
    std::string data =
        with_channel() + by_hand::attachment("name", "data") +
        by_hand::chunk(round % 2 == 0 ? mutated(inner) : inner, names.at(round % 3)) + inner +
        by_hand::record(12, by_hand::text("name") + by_hand::text(""));
    data = round % 2 == 0 ? data : mutated(mutated(data));
    const auto read = contents_of(by_hand::ended(data), kgtest::AfterDamage::resume);
    REQUIRE(read.last.state != mcap::State::reading);
    REQUIRE(read.status.message.empty() == (read.status.state == mcap::State::complete));
    ++verdicts[read.status.state];
  }
  CHECK(verdicts[mcap::State::complete] > 100);
  CHECK(verdicts[mcap::State::damaged] > 100);
  CHECK(verdicts[mcap::State::cut] == 0);
  CHECK(verdicts[mcap::State::unreadable] == 0);
}

TEST_CASE("a file that is a terabyte of hole is cut, without being read") {
  const MemoryFile file(with_channel());
  REQUIRE(ftruncate(file.descriptor(), 1LL << 40U) == 0);
  CHECK(kgtest::read_contents(file.path()).status.state == mcap::State::cut);
}

TEST_CASE("a file that shrinks while it is read gives an error") {
  const MemoryFile file("");
  kgtest::write_random_file(file.path(), 1, 4, 20000);
  mcap::Reader reader(file.path());
  REQUIRE(ftruncate(file.descriptor(), 1000) == 0);
  while (reader.next() != mcap::Item::end) {
  }
  CHECK(reader.status().state == mcap::State::unreadable);
  CHECK(says(reader.status(), "became shorter"));
}

TEST_CASE("a file's text cannot steer a terminal") {
  CHECK(mcap::printable("/größe 速度 🙂") == "/größe 速度 🙂");
  CHECK(mcap::printable("a\x1b[2J\n\x7f") == R"(a\x1b[2J\x0a\x7f)");
  CHECK(mcap::printable("\xc2\x9b \xff \xe2\x82") == R"(\xc2\x9b \xff \xe2\x82)");
  CHECK(mcap::printable("\xed\xa0\x80\xe0\x80\x9b") == R"(\xed\xa0\x80\xe0\x80\x9b)");
}
