// Reads a line of a header as names.
#pragma once

#include <string_view>

#include "nodes/csv/sample.hpp"

namespace kinegraph::csv {

/// Mends "Time (s)" and "rate [rad s^-1]" after a split at spaces.
Cells rejoin_units(const Cells& words);

Cells split_comment(std::string_view text, char separator);

/// At tabs and at runs of two or more spaces, so that a name may hold single ones.
Cells split_aligned(std::string_view text);

/// Whether a header's last line cannot be a damaged row of data. `lower` is empty if it has one.
bool plainly_names(const Cells& upper, const Cells& lower);

}  // namespace kinegraph::csv
