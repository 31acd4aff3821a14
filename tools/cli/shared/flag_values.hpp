// Reads the values of flags that several commands have. Each reports a bad one to `errors`.
#pragma once

#include <optional>
#include <string>

#include "runtime/read/fields.hpp"

namespace kinegraph::cli {

std::optional<Time> read_time(std::string_view flag, const std::optional<std::string>& text,
                              Diagnostics& errors);

std::uint64_t read_seed(const std::string& text, Diagnostics& errors);

/// A finite number from 0 up; 0 if there is no text.
double read_tolerance(const std::optional<std::string>& text, Diagnostics& errors);

}  // namespace kinegraph::cli
