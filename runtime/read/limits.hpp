// The stated limits of a graph. docs/graph-file.md lists them.
#pragma once

#include <cstddef>
#include <cstdint>

namespace kinegraph::limits {

inline constexpr std::size_t file_bytes = std::size_t{128} << 20U;
inline constexpr std::size_t file_values = 16'000'000;  // in all files, and in any one parameter
inline constexpr std::size_t nodes = 1'000'000;         // subgraphs count too
inline constexpr int subgraph_depth = 32;
inline constexpr int value_depth = 100;  // of JSON, of an expression, of parameters on others
inline constexpr int wire_steps = 1000;  // subgraph ports that one wire passes
inline constexpr std::size_t name_bytes = 255;
inline constexpr std::size_t text_bytes = std::size_t{1} << 20U;  // made by an expression
inline constexpr std::uint32_t signal_length = 1U << 26U;
inline constexpr std::size_t output_columns = 1'000'000;
inline constexpr std::size_t memory_bytes = std::size_t{2} << 30U;  // signals, buffers and state
inline constexpr std::uint32_t queue = 1'000'000;
inline constexpr double min_rate = 1e-6;  // Hz
inline constexpr double max_rate = 1e9;   // Hz
inline constexpr double seconds = 1e9;    // any time in a graph; about 31 years
inline constexpr std::size_t hosts = 32;
inline constexpr std::size_t crossing_bytes = 16U << 20U;  // of one sample between hosts

}  // namespace kinegraph::limits
