// JSON with comments, read into values that keep their places.
#pragma once

#include "runtime/read/value.hpp"

namespace kinegraph {

/// Invalid after a syntax error. A repeated key is an error too, and its first value stands.
Value parse_json(const Source& source, Arena& arena, Diagnostics& diagnostics);

}  // namespace kinegraph
