#include "tests/fuzz/json_mutation.hpp"

#include <algorithm>
#include <array>

#include "tools/inspector/edit/json_text.hpp"

namespace fuzz {
namespace {

using kinegraph::edit::Item;

constexpr auto awkward_values = std::to_array<std::string_view>({"null",
                                                                 "true",
                                                                 "false",
                                                                 "0",
                                                                 "-0.0",
                                                                 "1",
                                                                 "-1",
                                                                 "2",
                                                                 "0.5",
                                                                 "255",
                                                                 "65536",
                                                                 "4294967295",
                                                                 "4294967296",
                                                                 "9223372036854775807",
                                                                 "18446744073709551615",
                                                                 "1e9",
                                                                 "1e-9",
                                                                 "1e19",
                                                                 "1e308",
                                                                 "-1e308",
                                                                 "5e-324",
                                                                 "[]",
                                                                 "{}",
                                                                 "[[]]",
                                                                 "[null]",
                                                                 "[1, 2, 3]",
                                                                 R"("")",
                                                                 R"(".")",
                                                                 R"("$")",
                                                                 R"("=")",
                                                                 R"("\u0000")",
                                                                 R"("\u001b[2J")",
                                                                 R"("é\n")",
                                                                 R"("1 ns")",
                                                                 R"("1e9 s")"});

template <class List>
const auto& one_of(const List& list, std::minstd_rand& random) {
  return list[random() % list.size()];
}

/// Calls `visit(items, index)` for each item at any depth.
template <class Visit>
void each_item(std::string_view text, const Item& container, const Visit& visit, int depth = 0) {
  const std::vector<Item> items = kinegraph::edit::items_of(text, container);
  for (std::size_t i = 0; i < items.size() && depth < 20; ++i) {
    visit(items, i);
    each_item(text, items[i], visit, depth + 1);
  }
}

void drop_repeats(Inputs& list) {
  std::sort(list.begin(), list.end());
  list.erase(std::unique(list.begin(), list.end()), list.end());
}

}  // namespace

JsonMutator::JsonMutator(const Inputs& seeds) {
  for (std::string_view rest : seeds) {
    while (!rest.empty()) {
      const std::string_view text = take_part(rest);
      if (!kinegraph::edit::is_json(text)) {
        continue;
      }
      each_item(text, kinegraph::edit::root_item(text), [&](const auto& items, std::size_t i) {
        if (const std::string_view value = items[i].value_in(text); value.size() < 400) {
          values_[items[i].key].push_back(all_values_.emplace_back(value));
        }
        for (std::size_t other = 0; other < std::min<std::size_t>(items.size(), 12); ++other) {
          siblings_[items[i].key].push_back(items[other].key);
        }
      });
    }
  }
  drop_repeats(all_values_);
  for (auto* lists : {&values_, &siblings_}) {
    for (auto& [key, list] : *lists) {
      drop_repeats(list);
    }
  }
}

std::string JsonMutator::some_value(const std::string& key, std::minstd_rand& random) const {
  const auto way = random() % 8;
  if (way < 4 && values_.contains(key)) {
    return one_of(values_.at(key), random);
  }
  return way % 4 == 0 ? one_of(all_values_, random) : std::string(one_of(awkward_values, random));
}

std::string JsonMutator::mutate(std::string_view input, unsigned seed) const {
  std::minstd_rand random(seed);
  const std::size_t start = input.rfind(part_break, random() % (input.size() + 1)) + 1;
  std::string_view rest = input.substr(start);
  const std::string_view text = take_part(rest);
  std::vector<Item> all;
  if (kinegraph::edit::is_json(text)) {
    each_item(text, kinegraph::edit::root_item(text),
              [&](const auto& items, std::size_t i) { all.push_back(items[i]); });
  }
  if (all.empty()) {
    return {};
  }
  const Item& item = one_of(all, random);
  const auto replaced = [&](std::size_t from, std::size_t to, std::string_view with) {
    return std::string(input).replace(start + from, to - from, with);
  };
  const auto way = random() % 8;
  if (way == 0 && item.comma != kinegraph::edit::nowhere) {
    return replaced(item.begin, item.comma + 1, "");
  }
  if (way == 1) {  // Names that the text itself defines are in no seed.
    return replaced(item.value, item.end, one_of(all, random).value_in(text));
  }
  if (way < 4 && item.begin == item.value) {
    return replaced(item.begin, item.begin, std::string(item.value_in(text)) + ',');
  }
  if (way < 4 && siblings_.contains(item.key)) {
    const std::string& key = one_of(siblings_.at(item.key), random);
    return replaced(item.begin, item.begin,
                    kinegraph::edit::string_token(key) + ':' + some_value(key, random) + ',');
  }
  return replaced(item.value, item.end, some_value(item.key, random));
}

}  // namespace fuzz
