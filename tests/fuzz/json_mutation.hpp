// Changes JSON so that it stays JSON. Few changes of single bytes get past the syntax.
#pragma once

#include <random>

#include "tests/fuzz/target.hpp"

namespace fuzz {

class JsonMutator {
 public:
  /// Learns the keys and values that belong in such a text.
  explicit JsonMutator(const Inputs& seeds);

  /// Replaces, adds or removes a value in one of its parts. Empty if that part is not JSON.
  std::string mutate(std::string_view input, unsigned seed) const;

 private:
  std::string some_value(const std::string& key, std::minstd_rand& random) const;

  std::map<std::string, Inputs> values_;    // by key
  std::map<std::string, Inputs> siblings_;  // the keys that were seen beside a key
  Inputs all_values_;
};

}  // namespace fuzz
