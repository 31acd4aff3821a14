// The MCAP container, and the commands that take any such file: info, recover and export.
#include <filesystem>
#include <nlohmann/json.hpp>

#include "tests/fuzz/target.hpp"
#include "tests/runtime/mcap/by_hand.hpp"
#include "tests/runtime/mcap/contents.hpp"
#include "tests/runtime/messages/payload.hpp"
#include "tests/support/files.hpp"
#include "tools/cli/files/commands.hpp"
#include "tools/cli/foreign/table.hpp"

namespace fuzz::containers {

namespace by_hand = kgtest::by_hand;
namespace cli = kinegraph::cli;
using kinegraph::mcap::State;

bool check_reader(std::string_view input) {
  const std::string path = scratch_file("any.mcap", input);
  const kgtest::Contents all = kgtest::read_contents(path, kgtest::AfterDamage::resume);
  expect(all.last.state != State::reading, "reading comes to an end");
  if (all.status.state != State::complete) {
    expect_readable(all.status.message);
    expect(all.status.offset <= input.size(), "the fault lies in the file");
    return false;
  }
  const std::size_t kept = std::hash<std::string_view>()(input) % input.size();
  const kgtest::Contents part =
      kgtest::read_contents(scratch_file("any.mcap", input.substr(0, kept)));
  expect(part.messages.size() <= all.messages.size() &&
             std::equal(part.messages.begin(), part.messages.end(), all.messages.begin()),
         "a sound file that is cut gives the first of its messages");
  return true;
}

bool check_commands(std::string_view input) {
  const std::string path = scratch_file("any.mcap", input);
  const std::string copy = scratch_path("copy.mcap");
  std::filesystem::remove(copy);
  const Printed json = run_command([&] { return cli::info_command(path, true); });
  expect(json.status == 2 || nlohmann::json::accept(json.out), "info --json prints JSON");
  expect(run_command([&] { return cli::info_command(path, false); }).status == json.status,
         "info ends alike with and without --json");
  if (run_command([&] { return cli::recover_command({path, copy}); }).status != 0) {
    expect(!std::filesystem::exists(copy), "a refusal leaves no copy");
    return false;
  }
  const kgtest::Contents before = kgtest::read_contents(path, kgtest::AfterDamage::resume);
  const kgtest::Contents after = kgtest::read_contents(copy);
  expect(after.status.state == State::complete, "the copy is sound: " + after.status.message);
  expect(after.attachments == before.attachments, "the copy has every attachment");
  auto from = before.messages.begin();
  for (const kgtest::KeptMessage& message : after.messages) {
    from = std::find(from, before.messages.end(), message);
    expect(from++ != before.messages.end(), "the copy makes up no message, and keeps their order");
  }
  expect(before.status.state != State::complete || after.messages == before.messages,
         "nothing of a sound file is lost");
  return json.status == 0;
}

/// A CRC of 0 is none. With one, next to no change would get past it.
std::string without_crc(std::string chunk) { return chunk.replace(33, 4, 4, '\0'); }

Inputs container_seeds() {
  const std::string records = by_hand::schema(1, "s") + by_hand::channel(1, 1, "/a") +
                              by_hand::message(1, 5, "{}") + by_hand::message(1, 6, "[1]");
  std::string attachment = by_hand::attachment("name", "data");
  attachment.replace(attachment.size() - 4, 4, 4, '\0');
  const std::string end = by_hand::record(15, by_hand::number(0, 4)) +
                          by_hand::record(2, std::string(20, '\0')) + by_hand::start().substr(0, 8);
  Inputs seeds{by_hand::ended(by_hand::start() + records)};
  for (const char* compression : {"", "zstd", "lz4"}) {
    const std::string chunk = without_crc(by_hand::chunk(records, compression));
    seeds.push_back(by_hand::start().append(chunk).append(attachment).append(chunk).append(end));
  }
  kgtest::write_random_file(scratch_path("seed.mcap"), 1, 2, 3);
  std::string indexed = seeds.emplace_back(kgtest::read_file(scratch_path("seed.mcap")));
  indexed.replace(by_hand::pieces_of_kind(indexed, 15).at(0).end() - 4, 4, 4, '\0');
  seeds.push_back(indexed.replace(indexed.size() - 12, 4, 4, '\0'));
  return seeds;
}

/// The input is the file's records.
bool check_export(std::string_view input) {
  const std::string path = scratch_file("any.mcap", by_hand::start().append(input));
  const std::string table = scratch_path("export.csv");
  std::filesystem::remove(table);
  if (run_command([&] { return cli::export_foreign(path, table, {}); }).status == 2) {
    return false;
  }
  std::vector<std::size_t> commas{0};  // of each row
  bool is_quoted = false;
  for (const char c : kgtest::read_file(table)) {
    is_quoted = is_quoted != (c == '"');
    commas.back() += c == ',' && !is_quoted ? 1 : 0;
    if (c == '\n' && !is_quoted) {
      expect(commas.back() == commas.front(), "every row is as wide as the header");
      commas.push_back(0);
    }
  }
  expect(!is_quoted && commas.back() == 0, "the table ends with a whole row");
  return true;
}

Inputs export_seeds() {
  using by_hand::number;
  using by_hand::text;
  return {by_hand::channel(1, 0, "/a") + by_hand::message(1, 9, R"({"x": [1, 2], "y": 0.5})") +
          by_hand::record(3, number(2, 2) + text("p/msg/T") + text("ros2msg") + text("int32[] v")) +
          by_hand::record(4, number(2, 2) + number(2, 2) + text("/b") + text("cdr") + text("")) +
          by_hand::message(2, 5, kgtest::Cdr().put(2U, 3, 4).bytes()) +
          by_hand::message(1, 5, R"({"x": [3]})")};
}

const Registered reader_target{"mcap", {check_reader, container_seeds}};
const Registered commands_target{"mcap_recover", {check_commands, container_seeds}};
const Registered export_target{"mcap_export", {check_export, export_seeds, 600}};

}  // namespace fuzz::containers
