// Recordings that were cut or damaged by accident.
#include <fmt/core.h>

#include <random>

#include "tests/runtime/replay_damage/recorded.hpp"

namespace {

/// For each kind of record in [from, to): its start, within its prefix, and within its content.
/// Then `more` places anywhere.
std::vector<std::size_t> places(const std::string& bytes, std::size_t from, std::size_t to,
                                int more, std::mt19937_64& random) {
  std::vector<std::size_t> found;
  for (int opcode = 1; opcode <= 15; ++opcode) {
    auto pieces = by_hand::pieces_of_kind(bytes, opcode);
    std::erase_if(pieces, [&](const auto& one) { return one.offset < from || one.end() > to; });
    if (!pieces.empty()) {
      const by_hand::Piece piece = pieces[random() % pieces.size()];
      found.insert(found.end(), {piece.offset, piece.offset + 1 + random() % 8,
                                 piece.offset + 9 + random() % (piece.length - 9)});
    }
  }
  for (; more > 0; --more) {
    found.push_back(from + random() % (to - from));
  }
  return found;
}

void check_recovery(const Recorded& desk) {
  CHECK(desk.attempt({"recover", "hurt.mcap", "--overwrite"}).status == 0);
  const kgtest::Finished replay = desk.attempt({"replay", "hurt.recovered.mcap"});
  CHECK_MESSAGE(replay.status == 0, replay.err);
  CHECK(!contains(replay.err, "damaged"));
}

}  // namespace

TEST_CASE("a recording cut anywhere after its graph replays with a warning, and recovers") {
  std::mt19937_64 random(1);
  for (const Subject subject : {Subject::loop, Subject::crane}) {
    const Recorded desk(subject);
    std::vector<std::size_t> sizes{desk.graph_end, desk.chunks[1].end(), desk.bytes.size() - 1};
    if (subject == Subject::loop) {
      const auto more = places(desk.bytes, desk.graph_end, desk.bytes.size(), rounds(10), random);
      sizes.insert(sizes.end(), more.begin(), more.end());
    }
    for (const std::size_t size : sizes) {
      const std::size_t zeros = random() % 3 == 0 ? 4096 : 0;  // as a loss of power may leave
      desk.write("hurt.mcap", desk.bytes.substr(0, size) + std::string(zeros, '\0'));
      const kgtest::Finished replay = desk.attempt({"replay", "hurt.mcap", "--json"});
      INFO(size, " + ", zeros, ": ", replay.err);
      CHECK(replay.status == 0);
      CHECK(contains(replay.err, "warning"));
      CHECK(contains(replay.err, "cut short"));
      CHECK(!contains(replay.out, "first_difference"));
      if (random() % 3 == 0) {
        check_recovery(desk);
      }
    }
  }
}

TEST_CASE("a recording cut within its graph is refused") {
  std::mt19937_64 random(2);
  const Recorded desk(Subject::loop);
  for (const std::size_t size : places(desk.bytes, 0, desk.graph_end, rounds(5), random)) {
    desk.write("hurt.mcap", desk.bytes.substr(0, size));
    const kgtest::Finished replay = desk.attempt({"replay", "hurt.mcap"});
    INFO(size, ": ", replay.err);
    CHECK(replay.status == 2);
    CHECK(contains(replay.err, "hurt.mcap"));
  }
}

TEST_CASE("a damaged chunk is named, with status 1, and the rest recovers") {
  std::mt19937_64 random(3);
  for (const Subject subject : {Subject::loop, Subject::crane}) {
    const Recorded desk(subject);
    for (int round = 0; round < rounds(subject == Subject::loop ? 24 : 3); ++round) {
      const std::size_t index = round % desk.chunks.size();
      const by_hand::Piece chunk = desk.chunks[index];
      // Its fields, or its data past zstd's own header, where some bits mean nothing.
      const std::size_t offset =
          random() % 2 == 0 ? random() % 53 : 63 + random() % (chunk.length - 63);
      std::string bytes = desk.bytes;
      bytes[chunk.offset + offset] ^= static_cast<char>(1 + random() % 255);
      desk.write("hurt.mcap", bytes);
      const kgtest::Finished replay = desk.attempt({"replay", "hurt.mcap"});
      INFO("chunk ", index + 1, " + ", offset, ": ", replay.err);
      CHECK(replay.status == 1);
      // A match may copy the same bytes from elsewhere. Then only the file's CRC shows the change.
      CHECK((contains(replay.err, fmt::format("chunk {} at byte {}", index + 1, chunk.offset)) ||
             (offset > 53 &&
              by_hand::records_of(bytes, chunk) == by_hand::records_of(desk.bytes, chunk))));
      if (round % 2 == 0) {
        check_recovery(desk);
      }
    }
  }
}

TEST_CASE("no damage anywhere passes for a sound recording") {
  std::mt19937_64 random(4);
  const Recorded desk(Subject::loop);
  for (const std::size_t offset :
       places(desk.bytes, 0, desk.bytes.size() - 1, rounds(15), random)) {
    std::string bytes = desk.bytes;
    bytes[offset] ^= static_cast<char>(1 + random() % 255);
    desk.write("hurt.mcap", bytes);
    const kgtest::Finished replay = desk.attempt({"replay", "hurt.mcap"});
    INFO(offset, ": ", replay.err);
    CHECK((replay.status == 1 || (replay.status == 2 && offset < desk.graph_end)));
    CHECK(contains(replay.err, "damaged"));
  }
}
