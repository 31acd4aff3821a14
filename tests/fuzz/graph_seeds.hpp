// Small graphs that between them use most of the file format.
#pragma once

#include "tests/fuzz/target.hpp"

namespace fuzz {

/// The parts of each are the root, "sub.json", and a --set.
Inputs small_graphs();

}  // namespace fuzz
