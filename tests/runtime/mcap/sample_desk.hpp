#pragma once

#include <nlohmann/json.hpp>

#include "tests/runtime/mcap/common.hpp"
#include "tests/support/process.hpp"

using kgtest::contains;

/// A folder with a sound file of four chunks, "a.mcap".
struct SampleDesk : kgtest::Desk {
  std::vector<kgtest::KeptChunk> written = kgtest::write_random_file(path("a.mcap"), 1);
  std::string bytes = read("a.mcap");
  std::vector<by_hand::Piece> chunks = by_hand::pieces_of_kind(bytes, 6);

  /// With a wrong CRC in the chunk of that number.
  std::string damaged(std::size_t number) const {
    std::string copy = bytes;
    copy[chunks.at(number - 1).offset + 33] ^= 1;
    return copy;
  }

  nlohmann::json info(const std::string& file) const {
    return nlohmann::json::parse(run({"info", file, "--json"}).out);
  }
};
