// docs/mcap-files.md.
#include "tests/limits/edge.hpp"
#include "tests/runtime/mcap/by_hand.hpp"

namespace edge::containers {

namespace by_hand = kgtest::by_hand;
using by_hand::number;
using by_hand::text;

const std::string opening = by_hand::start() + by_hand::channel(1, 0, "/a");
/// With no CRC, which would have to cover the zeros.
const std::string closing = by_hand::record(15, number(0, 4)) +
                            by_hand::record(2, std::string(20, '\0')) + opening.substr(0, 8);

/// The start of a message's record, whose content is this long.
std::string message_head(std::size_t length) {
  return number(5, 1) + number(length, 8) + number(1, 2);
}

Words with_chunk(const Desk& desk, std::size_t bytes) {
  const std::string head = number(6, 1) + number(40 + bytes, 8) + std::string(16, '\0') +
                           number(bytes, 8) + number(0, 4) + text("") + number(bytes, 8);
  return {"info", write_sparse(desk, "a.mcap", opening + head + message_head(bytes - 9), bytes - 11,
                               closing)};
}

Words with_message(const Desk& desk, std::size_t bytes) {
  return {"info", write_sparse(desk, "a.mcap", opening + message_head(bytes), bytes - 2, closing)};
}

Words with_attachment(const Desk& desk, std::size_t bytes) {
  const std::string fields = std::string(16, '\0') + text("a") + text("");
  const std::string head =
      number(9, 1) + number(bytes, 8) + fields + number(bytes - fields.size() - 12, 8);
  return {"info", write_sparse(desk, "a.mcap", opening + head, bytes - fields.size() - 8, closing)};
}

Words with_schema(const Desk& desk, std::size_t bytes) {
  const std::string head =
      number(3, 1) + number(bytes, 8) + number(1, 2) + text("s") + text("") + number(bytes - 15, 4);
  return {"info", write_sparse(desk, "a.mcap", by_hand::start() + head, bytes - 15, closing)};
}

Words with_entries(const Desk& desk, std::size_t count) {
  const std::string head =
      number(12, 1) + number(9 + 8 * count, 8) + text("m") + number(8 * count, 4);
  return {"info", write_sparse(desk, "a.mcap", opening + head, 8 * count, closing)};
}

TEST_CASE("an MCAP record that is too large is refused before its memory is taken") {
  for (const Trial& trial : {Trial(with_chunk), Trial(with_message), Trial(with_attachment)}) {
    check_past({512 * mib, "512 MiB", {64}, 1}, trial);
  }
  check_past({256 * mib, "256 MiB", {64}}, with_schema);
}

LONG_TEST_CASE("the largest MCAP records are read") {
  for (const Trial& trial : {Trial(with_chunk), Trial(with_message), Trial(with_attachment)}) {
    check_at({512 * mib, "MiB", {1152, 20}}, trial);
  }
  check_at({256 * mib - 1024, "MiB", {1152, 20}}, with_schema);  // Its size in memory counts.
  check_edge({1 << 20, "1048576", {1024, 20}}, with_entries);
}

}  // namespace edge::containers
