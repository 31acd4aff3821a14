// Lays a value from the graph file over a signal: one number for all of it, a list for an array,
// an object for a struct.
#pragma once

#include <functional>
#include <optional>

#include "runtime/check/model.hpp"

namespace kinegraph {

/// Neighbouring scalars of one type that get the same number.
struct ScalarRun {
  std::uint32_t offset;
  std::uint32_t kind;
  std::uint32_t count;
  std::optional<double> number;  // none where the value is null, or leaves out a field
};

/// Visits every scalar in the order of leaves_of. False after an error. With `unit`, the numbers
/// must fit that rather than the signal's.
bool spread(const Value& value, const Shape& shape, const Subject& subject, Diagnostics& errors,
            const std::function<void(const ScalarRun&)>& visit,
            std::optional<Dimension> unit = std::nullopt);

/// Writes the value as a sample. It must give every scalar a number that its type can hold.
void encode(const Value& value, const Shape& shape, const Subject& subject, Diagnostics& errors,
            std::byte* sample);

/// The least and greatest doubles that a scalar type can hold.
std::pair<double, double> range_of(std::uint32_t kind);

}  // namespace kinegraph
