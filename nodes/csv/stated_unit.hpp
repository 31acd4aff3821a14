// Compares the unit that a header states with the one that a graph gives.
#pragma once

#include <cstddef>
#include <kinegraph/setup.hpp>
#include <string>
#include <string_view>

#include "nodes/csv/layout.hpp"

namespace kinegraph::csv {

/// The unit that the header states for the column, if it is known and is not `unit`. Else empty.
std::string contradicting_unit(kg::Setup setup, const Layout& layout, std::size_t column,
                               std::string_view unit);

}  // namespace kinegraph::csv
