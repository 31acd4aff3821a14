#include <fcntl.h>

#include <array>
#include <thread>

#include "tests/runtime/mcap/common.hpp"

namespace {

using by_hand::number_at;

/// Checks one chunk index against the chunk, and each message index against the messages.
void check_chunk_index(const std::string& file, const by_hand::Piece& index,
                       const by_hand::Piece& chunk, const kgtest::KeptChunk& messages) {
  const std::size_t at = index.offset + 9;
  const auto [first, last] = std::minmax_element(
      messages.begin(), messages.end(), [](auto& a, auto& b) { return a.log_time < b.log_time; });
  CHECK(number_at(file, at, 8) == first->log_time);
  CHECK(number_at(file, at + 8, 8) == last->log_time);
  CHECK(number_at(file, at + 16, 8) == chunk.offset);
  CHECK(number_at(file, at + 24, 8) == chunk.length);

  const std::string records = by_hand::records_of(file, chunk);
  CHECK(number_at(file, chunk.offset + 33, 4) == by_hand::crc32(records));
  const std::vector<by_hand::Piece> places = by_hand::pieces(records, 0);
  REQUIRE(places.size() == messages.size());
  std::map<int, std::string> entries;
  for (std::size_t i = 0; i < messages.size(); ++i) {
    entries[messages[i].channel] +=
        by_hand::number(messages[i].log_time, 8) + by_hand::number(places[i].offset, 8);
  }
  std::string indexes;
  std::string offsets;
  for (const auto& [id, list] : entries) {
    offsets += by_hand::number(id, 2) + by_hand::number(chunk.end() + indexes.size(), 8);
    indexes += by_hand::record(7, by_hand::number(id, 2) + by_hand::text(list));
  }
  CHECK(file.substr(chunk.end(), indexes.size()) == indexes);
  CHECK(file.substr(at + 32, index.end() - at - 32) ==
        by_hand::text(offsets) + by_hand::number(indexes.size(), 8) + by_hand::text("zstd") +
            by_hand::number(chunk.length - 53, 8) + by_hand::number(records.size(), 8));
}

}  // namespace

TEST_CASE("the tests' own CRC gives the published check value") {
  CHECK(by_hand::crc32("123456789") == 0xCBF43926);
}

TEST_CASE("what is written is read back") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const MemoryFile file("");
    const auto written = kgtest::write_random_file(file.path(), seed, 5, 3000);
    const kgtest::Contents read = kgtest::read_contents(file.path());
    CHECK(read.status.state == mcap::State::complete);
    CHECK(read.chunks == written);
    CHECK(read.header.profile == "ros2");
    CHECK(read.header.library == "a test");
    CHECK(read.schemas ==
          std::vector<mcap::Schema>{{9, "pkg/msg/Name", "ros2msg", "float64 value"}});
    REQUIRE(read.channels.size() == 3);
    CHECK(read.channels[0].id == 0);
    CHECK(read.channels[2].topic == "/t65535");
    CHECK(read.channels[2].metadata == mcap::KeyValues{{"key", "value"}});
    CHECK(read.attachments.at("graph") == "its text");
    CHECK(read.metadata.at(0).entries == mcap::KeyValues{{"after", "two chunks"}});
  }
}

TEST_CASE("indexes, statistics and CRCs are as the specification lays them out") {
  const MemoryFile memory("");
  const auto written = kgtest::write_random_file(memory.path(), 3, 6, 40);
  const std::string file = kgtest::read_file(memory.path());
  const auto chunks = by_hand::pieces_of_kind(file, 6);
  const auto indexes = by_hand::pieces_of_kind(file, 8);
  REQUIRE(chunks.size() == 6);
  REQUIRE(indexes.size() == 6);
  std::map<int, std::uint64_t> counts;
  std::vector<std::uint64_t> times;
  for (std::size_t i = 0; i < 6; ++i) {
    check_chunk_index(file, indexes[i], chunks[i], written[i]);
    for (const kgtest::KeptMessage& message : written[i]) {
      ++counts[message.channel];
      times.push_back(message.log_time);
    }
  }

  std::sort(times.begin(), times.end());
  std::string by_channel;
  for (const auto& [id, count] : counts) {
    by_channel += by_hand::number(id, 2) + by_hand::number(count, 8);
  }
  const by_hand::Piece statistics = by_hand::pieces_of_kind(file, 11).at(0);
  using by_hand::number;
  CHECK(file.substr(statistics.offset + 9, statistics.length - 9) ==
        number(times.size(), 8) + number(1, 2) + number(3, 4) + number(1, 4) + number(1, 4) +
            number(6, 4) + number(times.front(), 8) + number(times.back(), 8) +
            by_hand::text(by_channel));

  for (const auto& [index, kind] : {std::pair(10, 9), std::pair(13, 12)}) {
    const std::size_t at = by_hand::pieces_of_kind(file, index).at(0).offset + 9;
    const by_hand::Piece indexed = by_hand::pieces_of_kind(file, kind).at(0);
    CHECK(file.substr(at, 16) == number(indexed.offset, 8) + number(indexed.length, 8));
  }

  const by_hand::Piece end = by_hand::pieces_of_kind(file, 15).at(0);
  const auto offsets = by_hand::pieces_of_kind(file, 14);
  REQUIRE(offsets.size() == 6);
  for (const by_hand::Piece& offset : offsets) {
    auto group = by_hand::pieces_of_kind(file, static_cast<int>(file[offset.offset + 9]));
    std::erase_if(group, [&](const by_hand::Piece& piece) { return piece.offset < end.offset; });
    CHECK(number_at(file, offset.offset + 10, 8) == group.at(0).offset);
    CHECK(number_at(file, offset.offset + 18, 8) == group.back().end() - group[0].offset);
  }
  const std::size_t footer = file.size() - 37;
  CHECK(number_at(file, end.offset + 9, 4) == by_hand::crc32(file.substr(0, end.offset)));
  CHECK(number_at(file, footer + 9, 8) == end.end());
  CHECK(number_at(file, footer + 17, 8) == offsets[0].offset);
  CHECK(number_at(file, footer + 25, 4) ==
        by_hand::crc32(file.substr(end.end(), footer + 25 - end.end())));
}

TEST_CASE("equal input gives equal bytes, in a file and through a pipe that does not block") {
  const MemoryFile file("");
  const auto chunks = kgtest::write_random_file(MemoryFile("").path(), 1, 3, 20000);
  const auto write_to = [&](int descriptor) {
    mcap::Writer writer(descriptor, {.sync = true});
    CHECK(!writer.begin({}));
    for (const kgtest::KeptChunk& chunk : chunks) {
      kgtest::add(writer, chunk);
      CHECK(!writer.close_chunk());
    }
    CHECK(writer.finish().has_summary);
  };
  write_to(file.descriptor());

  std::array<int, 2> ends{};
  REQUIRE(pipe(ends.data()) == 0);
  fcntl(ends[1], F_SETFL, O_NONBLOCK);
  std::string piped;
  std::thread drain([&] {
    std::array<char, 4096> block{};
    for (ssize_t count = 0; (count = read(ends[0], block.data(), block.size())) > 0;) {
      piped.append(block.data(), count);
    }
  });
  write_to(ends[1]);
  close(ends[1]);
  drain.join();
  close(ends[0]);
  CHECK(piped.size() > 65536);
  CHECK(piped == kgtest::read_file(file.path()));
}

TEST_CASE("all 65536 channels can share a chunk") {
  const MemoryFile file("");
  mcap::Writer writer(file.descriptor());
  REQUIRE(!writer.begin({}));
  kgtest::KeptChunk messages;
  bool failed = false;
  for (std::uint32_t i = 0; i < 65536; ++i) {
    const auto id = static_cast<std::uint16_t>(i * 40503);  // odd, so each id comes once
    failed = failed || writer.write(mcap::Channel{id, 0, std::to_string(id), "cdr", {}});
    messages.push_back({id, i, i, i, std::to_string(i)});
  }
  CHECK(!failed);
  kgtest::add(writer, messages);
  CHECK(writer.finish().has_summary);
  const kgtest::Contents read = kgtest::read_contents(file.path());
  CHECK(read.status.state == mcap::State::complete);
  CHECK(read.channels.size() == 65536);
  CHECK(read.messages == messages);
}

TEST_CASE("an empty or discarded chunk leaves nothing in the file") {
  const MemoryFile file("");
  mcap::Writer writer(file.descriptor());
  REQUIRE(!writer.begin({}));
  const std::uint64_t size = writer.file_size();
  CHECK(!writer.close_chunk());
  kgtest::add(writer, {{1, 0, 0, 0, "twelve bytes"}});
  CHECK(writer.chunk_size() == 9 + 22 + 12);
  writer.discard_chunk();
  CHECK(!writer.close_chunk());
  CHECK(writer.file_size() == size);
  CHECK(!writer.finish().error);
  CHECK(kgtest::read_contents(file.path()).status.state == mcap::State::complete);
}

TEST_CASE("a reader can skip chunks by their times, and go back to one") {
  const MemoryFile file("");
  const auto written = kgtest::write_random_file(file.path(), 5, 5);
  mcap::Reader reader(file.path());
  std::vector<mcap::Chunk> chunks;
  for (mcap::Item item = reader.next(); item != mcap::Item::end; item = reader.next()) {
    if (item == mcap::Item::chunk) {
      chunks.push_back(reader.chunk());
    }
  }
  CHECK(reader.status().state == mcap::State::complete);
  CHECK(reader.has_summary());
  REQUIRE(chunks.size() == 5);
  for (const std::size_t i : {3, 0, 4}) {
    CHECK(chunks[i].start_time / 1000000000 == i);
    reader.seek(chunks[i].offset);
    REQUIRE(reader.next() == mcap::Item::chunk);
    CHECK(reader.chunk().number == i + 1);
    REQUIRE(reader.open_chunk());
    CHECK(kgtest::keep(*reader.messages().begin()) == written[i][0]);
  }
  CHECK(reader.next() == mcap::Item::end);
  CHECK(reader.status().state == mcap::State::complete);
}
