// "$name" and "= expression", evaluated at load.
#pragma once

#include <functional>
#include <string_view>

#include "runtime/read/documents.hpp"

namespace kinegraph {

/// Gives a graph parameter's value; an invalid one after reporting why there is none.
using ParamLookup = std::function<Value(std::string_view name, Place used_at)>;

/// The value with every reference and expression in it replaced. Whatever fails is reported and
/// becomes invalid.
Value evaluate(const Value& value, const ParamLookup& lookup, Documents& documents);

}  // namespace kinegraph
