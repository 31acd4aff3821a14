// MCAP bytes built and taken apart straight from the specification, with none of the code under
// test, and with no objection to nonsense.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace kgtest::by_hand {

std::uint32_t crc32(std::string_view bytes);

/// A little-endian integer of `size` bytes.
std::string number(std::uint64_t value, std::size_t size);
std::uint64_t number_at(std::string_view bytes, std::size_t offset, std::size_t size);
std::string text(std::string_view value);
std::string record(int opcode, std::string_view content);

/// The magic and a header.
std::string start();
std::string schema(int id, std::string_view name);
std::string channel(int id, int schema_id, std::string_view topic);
std::string message(int channel_id, std::uint64_t time, std::string_view payload);
std::string attachment(std::string_view name, std::string_view data);
/// Compresses for "zstd" and "lz4", and stores the records as they are under any other name.
std::string chunk(std::string_view records, std::string_view compression);
/// `data`, then Data End and a footer, with their CRCs and no summary.
std::string ended(const std::string& data);

struct Piece {
  int opcode;
  std::size_t offset;
  std::size_t length;  // of the whole record
  std::size_t end() const { return offset + length; }
};

/// The whole records of sound bytes, from `offset` on.
std::vector<Piece> pieces(std::string_view bytes, std::size_t offset = 8);
std::vector<Piece> pieces_of_kind(std::string_view file, int opcode);
/// The records in a sound chunk that is plain or zstd.
std::string records_of(std::string_view file, const Piece& piece);

}  // namespace kgtest::by_hand
