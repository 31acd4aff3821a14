// Reads and writes one scalar of any signal type as a double.
#pragma once

#include <kinegraph/abi.h>

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace kinegraph {

/// Calls `visit` with a zero of the C++ type of a KG_TYPE_ kind.
template <class Visit>
decltype(auto) visit_scalar(std::uint32_t kind, Visit visit) {
  switch (kind) {
    // NOLINTBEGIN(bugprone-branch-clone): the types differ.
    case KG_TYPE_BOOL:
    case KG_TYPE_UINT8:
      return visit(std::uint8_t{});
    case KG_TYPE_INT8:
      return visit(std::int8_t{});
    case KG_TYPE_INT16:
      return visit(std::int16_t{});
    case KG_TYPE_UINT16:
      return visit(std::uint16_t{});
    case KG_TYPE_INT32:
      return visit(std::int32_t{});
    case KG_TYPE_UINT32:
      return visit(std::uint32_t{});
    case KG_TYPE_INT64:
      return visit(std::int64_t{});
    case KG_TYPE_UINT64:
      return visit(std::uint64_t{});
    case KG_TYPE_FLOAT32:
      return visit(float{});
    default:
      return visit(double{});
      // NOLINTEND(bugprone-branch-clone)
  }
}

inline std::size_t scalar_bytes(std::uint32_t kind) {
  return visit_scalar(kind, [](auto zero) { return sizeof zero; });
}

inline bool is_float(std::uint32_t kind) {
  return kind == KG_TYPE_FLOAT64 || kind == KG_TYPE_FLOAT32;
}

inline double load_scalar(std::uint32_t kind, const std::byte* from) {
  if (double number = 0; kind == KG_TYPE_FLOAT64) [[likely]] {  // Spares most callers a call.
    std::memcpy(&number, from, sizeof number);
    return number;
  }
  return visit_scalar(kind, [from](auto value) {
    std::memcpy(&value, from, sizeof value);
    return static_cast<double>(value);
  });
}

/// The number must lie in the type's range.
inline void store_scalar(std::uint32_t kind, std::byte* to, double number) {
  if (kind == KG_TYPE_FLOAT64) [[likely]] {
    std::memcpy(to, &number, sizeof number);
    return;
  }
  visit_scalar(kind, [to, number](auto value) {
    value = static_cast<decltype(value)>(number);
    std::memcpy(to, &value, sizeof value);
  });
}

}  // namespace kinegraph
