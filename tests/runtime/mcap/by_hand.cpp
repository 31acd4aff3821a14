#include "tests/runtime/mcap/by_hand.hpp"

#include <lz4frame.h>
#include <zstd.h>

#include <algorithm>
#include <array>

namespace kgtest::by_hand {
namespace {

constexpr std::string_view magic_bytes = "\x89MCAP0\r\n";

std::string compressed(std::string_view records, std::string_view compression) {
  std::string data(records);
  if (compression == "zstd") {
    data.resize(ZSTD_compressBound(records.size()));
    data.resize(ZSTD_compress(data.data(), data.size(), records.data(), records.size(), 1));
  } else if (compression == "lz4") {
    data.resize(LZ4F_compressFrameBound(records.size(), nullptr));
    data.resize(
        LZ4F_compressFrame(data.data(), data.size(), records.data(), records.size(), nullptr));
  }
  return data;
}

}  // namespace

std::uint32_t crc32(std::string_view bytes) {
  static const std::array<std::uint32_t, 256> table = [] {
    std::array<std::uint32_t, 256> made{};
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
      made[byte] = byte;
      for (int bit = 0; bit < 8; ++bit) {
        made[byte] = (made[byte] >> 1U) ^ (made[byte] % 2 * 0xEDB88320U);
      }
    }
    return made;
  }();
  std::uint32_t crc = ~0U;
  for (const char byte : bytes) {
    crc = table[(crc ^ static_cast<unsigned char>(byte)) % 256] ^ (crc >> 8U);
  }
  return ~crc;
}

std::string number(std::uint64_t value, std::size_t size) {
  std::string bytes;
  for (; bytes.size() < size; value /= 256) {
    bytes += static_cast<char>(value % 256);
  }
  return bytes;
}

std::uint64_t number_at(std::string_view bytes, std::size_t offset, std::size_t size) {
  std::uint64_t value = 0;
  while (size-- > 0) {
    value = value * 256 + static_cast<unsigned char>(bytes.at(offset + size));
  }
  return value;
}

std::string text(std::string_view value) { return number(value.size(), 4).append(value); }

std::string record(int opcode, std::string_view content) {
  return (number(opcode, 1) + number(content.size(), 8)).append(content);
}

std::string start() { return std::string(magic_bytes) + record(1, text("") + text("by hand")); }

std::string schema(int id, std::string_view name) {
  return record(3, number(id, 2) + text(name) + text("jsonschema") + text("{}"));
}

std::string channel(int id, int schema_id, std::string_view topic) {
  return record(4, number(id, 2) + number(schema_id, 2) + text(topic) + text("json") + text(""));
}

std::string message(int channel_id, std::uint64_t time, std::string_view payload) {
  return record(
      5,
      (number(channel_id, 2) + number(0, 4) + number(time, 8) + number(time, 8)).append(payload));
}

std::string attachment(std::string_view name, std::string_view data) {
  const std::string content =
      (std::string(16, '\0') + text(name) + text("text/plain") + number(data.size(), 8))
          .append(data);
  return record(9, content + number(crc32(content), 4));
}

std::string chunk(std::string_view records, std::string_view compression) {
  std::vector<std::uint64_t> times;
  for (const Piece& piece : pieces(records, 0)) {
    if (piece.opcode == 5 && piece.length >= 31) {
      times.push_back(number_at(records, piece.offset + 15, 8));
    }
  }
  std::sort(times.begin(), times.end());
  times.resize(std::max<std::size_t>(times.size(), 1));
  const std::string data = compressed(records, compression);
  return record(6, number(times.front(), 8) + number(times.back(), 8) + number(records.size(), 8) +
                       number(crc32(records), 4) + text(compression) + number(data.size(), 8) +
                       data);
}

std::string ended(const std::string& data) {
  const std::string footer = number(2, 1) + number(20, 8) + std::string(16, '\0');
  return (data + record(15, number(crc32(data), 4)) + footer + number(crc32(footer), 4))
      .append(magic_bytes);
}

std::vector<Piece> pieces(std::string_view bytes, std::size_t offset) {
  std::vector<Piece> found;
  while (offset + 9 <= bytes.size() &&
         number_at(bytes, offset + 1, 8) <= bytes.size() - offset - 9) {
    found.push_back({static_cast<int>(number_at(bytes, offset, 1)), offset,
                     9 + number_at(bytes, offset + 1, 8)});
    offset = found.back().end();
  }
  return found;
}

std::vector<Piece> pieces_of_kind(std::string_view file, int opcode) {
  std::vector<Piece> found = pieces(file);
  std::erase_if(found, [&](const Piece& piece) { return piece.opcode != opcode; });
  return found;
}

std::string records_of(std::string_view file, const Piece& piece) {
  const std::size_t name = number_at(file, piece.offset + 37, 4);
  const std::string_view data =
      file.substr(piece.offset + 49 + name, number_at(file, piece.offset + 41 + name, 8));
  if (name == 0) {
    return std::string(data);
  }
  std::string records(number_at(file, piece.offset + 25, 8), '\0');
  ZSTD_decompress(records.data(), records.size(), data.data(), data.size());
  return records;
}

}  // namespace kgtest::by_hand
