#include "runtime/observe/table.hpp"

#include <bit>
#include <cmath>
#include <limits>

#include "runtime/execute/instance.hpp"

namespace kinegraph {
namespace {

/// Each step can be undone, so one changed word always changes the hash.
std::uint64_t stir(std::uint64_t hash, std::uint64_t word) {
  hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
  return (hash ^ (hash >> 29U)) + 1;
}

/// Processors differ in the sign and payload that they give a NaN, so all count as one.
std::uint64_t bits_of(std::uint32_t kind, const std::byte* scalar) {
  if (is_float(kind)) [[likely]] {
    const double value = load_scalar(kind, scalar);
    return std::isnan(value) ? 0x7ff8000000000000U : std::bit_cast<std::uint64_t>(value);
  }
  std::uint64_t bits = 0;
  std::memcpy(&bits, scalar, scalar_bytes(kind));
  return bits;
}

}  // namespace

std::vector<Column> columns_of(const Model& model) {
  std::vector<Column> columns;
  std::size_t at = sizeof(Time);
  for (const GraphOutput& output : model.outputs) {
    for (const Leaf& leaf : leaves_of(output.tap.shape)) {
      columns.push_back({std::string(output.name) + leaf.name, output.name, leaf.unit, leaf.kind,
                         at, at + sizeof(kg_stamp) + leaf.offset});
    }
    at += sizeof(kg_stamp) + output.tap.shape.bytes();
  }
  return columns;
}

OutputTable::OutputTable(const Model& model, const Instance& instance) {
  for (const GraphOutput& output : model.outputs) {
    Watched& watched = outputs_.emplace_back(Watched{
        instance.reading(output.tap), output.tap.shape.bytes(), derive_seed(0, output.name), {}});
    for (const Leaf& leaf : leaves_of(output.tap.shape)) {
      watched.scalars.push_back({leaf.offset, leaf.kind});
    }
    row_bytes_ += sizeof(kg_stamp) + watched.bytes;
  }
}

bool OutputTable::observe(Time now) {
  bool any = false;
  for (const Watched& output : outputs_) {
    if (output.reading.stamp->published != now) {
      continue;
    }
    any = true;
    std::uint64_t sample = stir(output.name, static_cast<std::uint64_t>(now));
    for (const Scalar& scalar : output.scalars) {
      sample = stir(sample, bits_of(scalar.kind, output.reading.value + scalar.offset));
    }
    hash_ = stir(hash_, sample);
  }
  return any;
}

void OutputTable::write_row(Time now, std::byte* row) const {
  const auto append = [&row](const void* from, std::size_t bytes) {
    std::memcpy(row, from, bytes);
    row += bytes;
  };
  append(&now, sizeof now);
  for (const Watched& output : outputs_) {
    append(output.reading.stamp, sizeof(kg_stamp));
    append(output.reading.value, output.bytes);
  }
}

}  // namespace kinegraph
