#include "runtime/messages/time_order.hpp"

#include <doctest/doctest.h>

#include <random>
#include <vector>

namespace kgtest {
namespace {

struct Entry {
  std::uint64_t time = 0;
  std::size_t place = 0;

  std::size_t bytes() const { return 1000; }
  bool operator==(const Entry&) const = default;
};

struct Sorted {
  std::vector<Entry> entries;
  int readings = 1;
  std::size_t furthest_ahead = 0;  // entries read and not yet given
};

Sorted put_in_order(const std::vector<Entry>& file, std::size_t budget) {
  kinegraph::messages::Disorder disorder;
  for (const Entry& entry : file) {
    disorder.see(entry.time);
  }
  kinegraph::messages::TimeOrder<Entry> order(disorder, budget);
  Sorted sorted;
  std::size_t at = 0;
  const auto read = [&] { return at < file.size() ? std::optional(file[at++]) : std::nullopt; };
  const auto rewind = [&] {
    at = 0;
    ++sorted.readings;
  };
  while (const std::optional<Entry> entry = order.next(read, rewind)) {
    sorted.entries.push_back(*entry);
    sorted.furthest_ahead = std::max(sorted.furthest_ahead, at - sorted.entries.size());
  }
  return sorted;
}

std::vector<Entry> jittered(std::size_t count, std::uint64_t jitter, std::mt19937& random) {
  std::vector<Entry> file;
  for (std::size_t i = 0; i < count; ++i) {
    file.push_back({i / 2 + random() % (jitter + 1), i});
  }
  return file;
}

}  // namespace

TEST_CASE("any file and any budget give the order of a stable sort") {
  std::mt19937 random(1);
  for (int round = 0; round < 500; ++round) {
    const std::size_t count = random() % 80;
    std::vector<Entry> file = jittered(count, round % 5 == 0 ? 500 : round % 13, random);
    const Sorted sorted = put_in_order(file, random() % 30'000);
    std::sort(file.begin(), file.end(), [](const Entry& a, const Entry& b) {
      return std::pair(a.time, a.place) < std::pair(b.time, b.place);
    });
    REQUIRE(sorted.entries == file);
  }
}

TEST_CASE("jitter needs one reading and a short look ahead, and a shuffle keeps to the budget") {
  std::mt19937 random(2);
  const Sorted nearly = put_in_order(jittered(5000, 10, random), 100'000);
  CHECK(nearly.readings == 1);
  CHECK(nearly.furthest_ahead < 50);
  CHECK(put_in_order(jittered(1000, 1'000'000, random), 100'000).readings >= 10);
}

}  // namespace kgtest
