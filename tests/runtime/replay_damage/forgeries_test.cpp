// Recordings that someone has changed, with every CRC made right again.
#include <array>
#include <functional>
#include <random>

#include "tests/runtime/mcap/contents.hpp"
#include "tests/runtime/replay_damage/recorded.hpp"

namespace {

namespace mcap = kinegraph::mcap;

/// A recording taken apart, to be changed and written again.
struct Parts {
  explicit Parts(const Recorded& desk) : contents(kgtest::read_contents(desk.path("whole.mcap"))) {}

  void write(const std::string& path) const {
    const kgtest::Descriptor file(path);
    mcap::Writer writer(file.get());
    bool failed = static_cast<bool>(writer.begin(contents.header));
    for (const auto& [name, data] : contents.attachments) {
      failed = failed || writer.write(mcap::Attachment{0, 0, name, "", mcap::bytes_of(data)});
    }
    for (const mcap::Schema& schema : contents.schemas) {
      failed = failed || writer.write(schema);
    }
    for (const mcap::Channel& channel : contents.channels) {
      failed = failed || writer.write(channel);
    }
    for (const kgtest::KeptChunk& chunk : contents.chunks) {
      kgtest::add(writer, chunk);
      failed = failed || writer.close_chunk();
    }
    REQUIRE(!(failed || writer.finish().error));
  }

  kgtest::Contents contents;
};

template <class Items>
auto& one_of(Items& items, std::mt19937_64& random) {
  return *std::next(items.begin(), static_cast<std::ptrdiff_t>(random() % items.size()));
}

/// Where the numbers, or the strings with their quotes, lie in JSON.
std::vector<std::pair<std::size_t, std::size_t>> tokens(const std::string& text, bool numbers) {
  std::vector<std::pair<std::size_t, std::size_t>> found;
  const char* starts = numbers ? "0123456789" : "\"";
  for (std::size_t at = text.find_first_of(starts); at != std::string::npos;) {
    const std::size_t end = numbers ? text.find_first_not_of("0123456789.", at)
                                    : std::min(text.find('"', at + 1), text.size() - 1) + 1;
    found.emplace_back(at, end - at);
    at = text.find_first_of(starts, end);
  }
  return found;
}

/// Mostly so that it stays JSON. Returns what it did.
std::string forge_text(std::string& text, std::mt19937_64& random) {
  static const std::array numbers{"0",          "1",     "-1",   "7",     "65536",
                                  "4294967295", "1e300", "1e-9", "99999", "9223372036854775807"};
  static const std::array strings{R"("")", R"("\u001b[2J")", "null", "[]", "{}", R"("../x.json")"};
  const std::size_t way = random() % 8;
  const auto all = tokens(text, way < 4);
  const auto [at, size] =
      way == 7 ? std::pair(random() % text.size(), random() % 20) : one_of(all, random);
  std::string other;
  if (way < 4) {
    other = one_of(numbers, random);
  } else if (way < 6) {
    const auto [from, length] = one_of(all, random);
    other = text.substr(from, length);
  } else if (way == 6) {
    other = one_of(strings, random);
  }
  std::string change = text.substr(at - std::min<std::size_t>(at, 30), size + 30) + " -> " + other;
  text.replace(at, size, other);
  return change;
}

/// Events say the most to a replay, so half of the changes go to them.
std::string forge_message(kgtest::Contents& contents, std::mt19937_64& random) {
  kgtest::KeptChunk& chunk = one_of(contents.chunks, random);
  std::vector<std::size_t> choices;
  const bool events_only = random() % 2 == 0;
  for (std::size_t i = 0; i < chunk.size(); ++i) {
    if (!events_only || chunk[i].data.size() > 30) {
      choices.push_back(i);
    }
  }
  const auto place = chunk.begin() + static_cast<std::ptrdiff_t>(one_of(choices, random));
  kgtest::KeptMessage& message = *place;
  const std::array<std::uint64_t, 7> extremes{
      0, 1, ~0ULL, 1ULL << 63U, (1ULL << 63U) - 1, 1ULL << 55U, random()};
  const std::uint64_t extreme = one_of(extremes, random);
  const std::size_t at = random() % (message.data.size() / 4) * 4;
  const std::size_t way = random() % 9;
  std::string change = "way " + std::to_string(way) + " on channel " +
                       std::to_string(message.channel) + " at " + std::to_string(message.log_time) +
                       " ns, byte " + std::to_string(at) + ", with " + std::to_string(extreme);
  if (way == 0) {
    message.log_time = extreme;
  } else if (way == 1) {
    message.publish_time = extreme;
  } else if (way == 2) {
    message.channel = one_of(contents.channels, random).id;
  } else if (way == 3) {
    message.data.resize(random() % (2 * message.data.size()));
  } else if (way == 4) {
    chunk.erase(place);
  } else if (way == 5) {
    std::swap(chunk, one_of(contents.chunks, random));
  } else {
    const std::size_t size = std::min<std::size_t>(way == 6 ? 4 : 8, message.data.size() - at);
    message.data.replace(at, size, by_hand::number(extreme, size));
  }
  return change;
}

/// How often each exit status of `replay` came.
std::array<int, 4> try_forgeries(Subject subject, int count,
                                 const std::function<std::string(kgtest::Contents&)>& forge) {
  const Recorded desk(subject);
  const Parts whole(desk);
  std::array<int, 4> statuses{};
  for (int round = 0; round < count; ++round) {
    Parts parts = whole;
    const std::string change = forge(parts.contents);
    parts.write(desk.path("forged.mcap"));
    INFO("round ", round, ": ", change);
    const int status = desk.attempt({"replay", "forged.mcap"}).status;
    ++statuses.at(std::clamp(status, 0, 3));
    desk.attempt(round % 2 == 0 ? kgtest::Words{"info", "forged.mcap"}
                                : kgtest::Words{"export", "forged.mcap", "--csv", "-"});
  }
  return statuses;
}

}  // namespace

TEST_CASE("a recording that is taken apart and written again unchanged replays") {
  for (const Subject subject : {Subject::loop, Subject::crane}) {
    CHECK(try_forgeries(subject, 1, [](kgtest::Contents&) { return "nothing"; })[0] == 1);
  }
}

TEST_CASE("no change to a graph or its manifest makes a command crash or hang") {
  std::mt19937_64 random(5);
  const auto forge = [&](kgtest::Contents& contents) {
    auto& attachment =
        random() % 2 == 0 ? *contents.attachments.rbegin() : one_of(contents.attachments, random);
    return attachment.first + ": " + forge_text(attachment.second, random);
  };
  CHECK(try_forgeries(Subject::loop, rounds(60), forge)[2] > rounds(10));
  try_forgeries(Subject::crane, rounds(8), forge);
}

TEST_CASE("no change to a message makes a command crash or hang") {
  std::mt19937_64 random(6);
  const auto forge = [&](kgtest::Contents& contents) { return forge_message(contents, random); };
  CHECK(try_forgeries(Subject::loop, rounds(60), forge)[1] > rounds(10));
  try_forgeries(Subject::crane, rounds(4), forge);
}
