#include <fmt/core.h>

#include <random>

#include "tests/runtime/mcap/common.hpp"

namespace {

using kgtest::AfterDamage;

/// A sound file, and where its parts lie.
struct Sound {
  explicit Sound(std::uint64_t seed) {
    const MemoryFile file("");
    written = kgtest::write_random_file(file.path(), seed);
    bytes = kgtest::read_file(file.path());
    chunks = by_hand::pieces_of_kind(bytes, 6);
    data_end = by_hand::pieces_of_kind(bytes, 15).at(0).offset;
  }

  std::vector<kgtest::KeptChunk> chunks_within(std::size_t size) const {
    const auto count = std::count_if(chunks.begin(), chunks.end(),
                                     [&](const auto& chunk) { return chunk.end() <= size; });
    return {written.begin(), written.begin() + count};
  }

  /// From 1; 0 if the byte is in no chunk.
  std::size_t chunk_at(std::size_t offset) const {
    for (std::size_t i = 0; i < chunks.size(); ++i) {
      if (offset >= chunks[i].offset && offset < chunks[i].end()) {
        return i + 1;
      }
    }
    return 0;
  }

  /// Whether `read` is all the chunks, but perhaps for those that bytes [from, to) touch.
  bool loses_only(const std::vector<kgtest::KeptChunk>& read, std::size_t from,
                  std::size_t to) const {
    std::size_t next = 0;
    for (std::size_t i = 0; i < chunks.size(); ++i) {
      if (next < read.size() && read[next] == written[i]) {
        ++next;
      } else if (chunks[i].end() <= from || chunks[i].offset >= to) {
        return false;
      }
    }
    return next == read.size();
  }

  std::string bytes;
  std::vector<kgtest::KeptChunk> written;
  std::vector<by_hand::Piece> chunks;
  std::size_t data_end;
};

std::string flipped(std::string bytes, std::size_t offset, unsigned bit) {
  bytes.at(offset) = static_cast<char>(bytes[offset] ^ (1U << bit));
  return bytes;
}

}  // namespace

TEST_CASE("a file cut at any byte is cut, and gives exactly its whole chunks") {
  const Sound sound(1);
  for (std::size_t size = 1; size < sound.bytes.size(); ++size) {
    const kgtest::Contents read = contents_of(sound.bytes.substr(0, size));
    INFO(size, ": ", read.status.message);
    REQUIRE(read.status.state == mcap::State::cut);
    REQUIRE(read.chunks == sound.chunks_within(size));
    REQUIRE(read.status.offset <= size);
    REQUIRE(read.status.after_data == (size >= sound.data_end + 13));
  }
}

TEST_CASE("a file whose end has become zeros, from any byte on, is cut") {
  const Sound sound(2);
  for (std::size_t size = 1; size < sound.bytes.size(); ++size) {
    std::string bytes = sound.bytes.substr(0, size);
    bytes.resize(sound.bytes.size() + size % 2 * 5000);
    const std::size_t intact =
        std::mismatch(sound.bytes.begin(), sound.bytes.end(), bytes.begin()).first -
        sound.bytes.begin();
    const kgtest::Contents read = contents_of(bytes);
    INFO(size, ": ", read.status.message);
    REQUIRE(read.status.state == mcap::State::cut);
    REQUIRE(read.chunks == sound.chunks_within(intact));
    REQUIRE((read.attachments.empty() || read.attachments.at("graph") == "its text"));
    REQUIRE((read.channels.empty() || read.channels.back().metadata.at(0).second == "value"));
  }
}

TEST_CASE("a flipped bit anywhere is damage, and costs no chunk but its own") {
  const Sound sound(3);
  std::mt19937_64 random(3);
  int in_chunks = 0;
  int named = 0;
  for (std::size_t offset = 0; offset < sound.bytes.size(); ++offset) {
    const unsigned bit = random() % 8;
    const auto read = contents_of(flipped(sound.bytes, offset, bit), AfterDamage::resume);
    INFO(offset, " bit ", bit, ": ", read.status.message);
    REQUIRE(read.status.state == mcap::State::damaged);
    REQUIRE(sound.loses_only(read.chunks, offset, offset + 1));
    if (const std::size_t number = sound.chunk_at(offset); number != 0) {
      ++in_chunks;
      // A zstd frame has a few bits that change nothing in what it holds.
      REQUIRE((read.status.chunk == number || read.chunks == sound.written));
      named += read.status.chunk == number ? 1 : 0;
    }
  }
  CHECK(named > in_chunks * 95 / 100);
}

TEST_CASE("each bit of each opcode and length matters, with a footer and without") {
  const Sound sound(4);
  const std::string unfinished = sound.bytes.substr(0, sound.data_end);
  for (const by_hand::Piece& piece : by_hand::pieces(unfinished)) {
    for (unsigned bit = 0; bit < 9 * 8; bit += bit < 24 ? 1 : 7) {
      const std::size_t offset = piece.offset + bit / 8;
      const auto whole = contents_of(flipped(sound.bytes, offset, bit % 8), AfterDamage::resume);
      const auto cut = contents_of(flipped(unfinished, offset, bit % 8), AfterDamage::resume);
      INFO(piece.offset, " bit ", bit, ": ", whole.status.message, "; ", cut.status.message);
      REQUIRE(whole.status.state == mcap::State::damaged);
      REQUIRE(sound.loses_only(whole.chunks, offset, offset + 1));
      REQUIRE(sound.loses_only(cut.chunks, offset, offset + 1));
      if (piece.opcode == 6 && piece.offset != sound.chunks.back().offset) {
        REQUIRE(cut.status.state == mcap::State::damaged);
      }
    }
  }
}

TEST_CASE("a stretch of noise or zeros costs only the chunks that it touches") {
  std::mt19937_64 random(5);
  for (int round = 0; round < 1500; ++round) {
    const Sound sound(round % 10);
    std::string bytes = round % 3 == 0 ? sound.bytes.substr(0, sound.data_end) : sound.bytes;
    const std::size_t from = 8 + random() % (bytes.size() - 8);
    const std::size_t to = std::min(bytes.size(), from + 1 + random() % 300);
    for (std::size_t i = from; i < to; ++i) {
      bytes[i] = static_cast<char>(round % 2 * random());
    }
    const auto read = contents_of(bytes, AfterDamage::resume);
    INFO(round, ", ", from, " to ", to, ": ", read.status.message);
    REQUIRE(sound.loses_only(read.chunks, from, to));
    REQUIRE((read.status.state == mcap::State::complete) == (bytes == sound.bytes));
  }
}

TEST_CASE("bytes lost from the middle cost only the chunks that they touch") {
  const Sound sound(6);
  std::mt19937_64 random(6);
  for (int round = 0; round < 300; ++round) {
    const std::size_t from = 8 + random() % (sound.data_end - 8);
    const std::size_t count = 1 + random() % 100;
    const auto read = contents_of(std::string(sound.bytes).erase(from, count), AfterDamage::resume);
    INFO(from, " + ", count, ": ", read.status.message);
    REQUIRE(read.status.state == mcap::State::damaged);
    REQUIRE(sound.loses_only(read.chunks, from, from + count));
  }
}

TEST_CASE("a damaged chunk is named with its number, byte, times and cause") {
  const std::string before = by_hand::start() + by_hand::channel(1, 0, "/a") +
                             by_hand::chunk(by_hand::message(1, 0, "first"), "");
  const std::string second = by_hand::chunk(
      by_hand::message(1, 2000000000, "a") + by_hand::message(1, 2999000000, "b"), "");
  const auto read =
      contents_of(flipped(by_hand::ended(before + second), before.size() + second.size() - 1, 0));
  CHECK(read.status.message ==
        fmt::format("chunk 2 at byte {} (2 s to 2.999 s) is damaged: its CRC does not match",
                    before.size()));
  CHECK(read.status.offset == before.size());
  CHECK(read.status.end_time == 2999000000);
  CHECK(read.messages.size() == 1);
}

TEST_CASE("damage in a message index, or in a chunk that was skipped, is traced to its chunk") {
  const Sound sound(7);
  const auto read = contents_of(flipped(sound.bytes, sound.chunks[2].end() + 16, 0));
  CHECK(says(read.status, "the index of chunk 3"));
  CHECK(read.status.after_data);
  CHECK(read.chunks == sound.written);

  const MemoryFile file(flipped(sound.bytes, sound.chunks[1].offset + 33, 0));
  mcap::Reader reader(file.path());
  while (reader.next() != mcap::Item::end) {
  }
  CHECK(reader.status().state == mcap::State::damaged);
  CHECK(reader.status().chunk == 2);
}

TEST_CASE("a damaged channel is noticed at once, and the summary's copy takes its place") {
  const Sound sound(8);
  const auto read =
      contents_of(flipped(sound.bytes, sound.bytes.find("/t7") + 1, 0), AfterDamage::resume);
  CHECK(says(read.status, "differs from another record of channel 7"));
  CHECK(read.last.state == mcap::State::complete);
  CHECK(read.channels.back().topic == "/t7");
  CHECK(read.chunks == sound.written);
}

TEST_CASE("zeros after a whole file are ignored, and other bytes are damage") {
  const Sound sound(9);
  CHECK(contents_of(sound.bytes + std::string(100, '\0')).status.state == mcap::State::complete);
  for (const std::string& tail : {std::string("\n"), sound.bytes}) {
    const auto read = contents_of(sound.bytes + tail, AfterDamage::resume);
    CHECK(says(read.status, "two files were joined") == (tail == sound.bytes));
    CHECK(read.status.after_data == (tail != sound.bytes));
    CHECK(read.status.state == mcap::State::damaged);
    CHECK(read.chunks == sound.written);
  }
}

TEST_CASE("a cut within an attached recording is a cut, and its chunks are not ours") {
  const std::string file = by_hand::start() + by_hand::attachment("old.mcap", Sound(1).bytes);
  const auto read = contents_of(file.substr(0, file.size() - 50), AfterDamage::resume);
  CHECK(read.status.state == mcap::State::cut);
  CHECK(read.messages.empty());
}
