// Finds a member of a large record by its key.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "runtime/read/value.hpp"

namespace kinegraph {

/// Open addressing, in a table small enough to stay in the cache. std::unordered_map misses it
/// several times in each search.
class KeyIndex {
 public:
  KeyIndex() = default;
  explicit KeyIndex(std::span<const Value> members)
      : members_(members), entries_(std::bit_ceil(members.size() * 3 / 2 + 1)) {
    for (std::uint32_t number = 0; number < members.size(); ++number) {
      const std::uint32_t hash = hash_of(members[number].key);
      entries_[place_of(members[number].key, hash)] = {hash, number};
    }
  }

  bool empty() const { return entries_.empty(); }

  /// nullptr if there is none.
  const Value* find(std::string_view key) const {
    const Entry& entry = entries_[place_of(key, hash_of(key))];
    return entry.member != none ? &members_[entry.member] : nullptr;
  }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;

  struct Entry {
    std::uint32_t hash = 0;
    std::uint32_t member = none;
  };

  static std::uint32_t hash_of(std::string_view key) {
    return static_cast<std::uint32_t>(std::hash<std::string_view>()(key));
  }

  /// The key's entry, or the free one that it would get.
  std::size_t place_of(std::string_view key, std::uint32_t hash) const {
    const std::size_t mask = entries_.size() - 1;
    std::size_t at = hash & mask;
    while (entries_[at].member != none &&
           (entries_[at].hash != hash || members_[entries_[at].member].key != key)) {
      at = (at + 1) & mask;
    }
    return at;
  }

  std::span<const Value> members_;
  std::vector<Entry> entries_;
};

}  // namespace kinegraph
