// The types that a wire can carry, and how a plugin adds one.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <kinegraph/declare.hpp>
#include <memory>
#include <type_traits>
#include <vector>

namespace kg {

/// As a port's type: one or more T, as many as the graph needs, fixed at load.
template <class T>
struct Array {};

/// As a port's type: a number or an array of numbers.
using Values = Array<double>;

/// As a port's type: whatever it is wired to, seen as bytes.
struct Any {};

using Vec2 = std::array<double, 2>;
using Vec3 = std::array<double, 3>;

namespace detail {

/// Splits a port's or field's type into its element and length; length 0 is set at load.
template <class T>
struct Extent {
  using Element = T;
  static constexpr std::uint32_t length = 1;
};

template <class T, std::size_t N>
struct Extent<std::array<T, N>> {
  using Element = typename Extent<T>::Element;
  static constexpr std::uint32_t length = N * Extent<T>::length;
};

template <class T, std::size_t N>
struct Extent<T[N]> : Extent<std::array<T, N>> {};  // NOLINT(modernize-avoid-c-arrays)

template <class T>
struct Extent<Array<T>> {
  static_assert(Extent<T>::length == 1, "an Array holds scalars or structs, not arrays");
  using Element = T;
  static constexpr std::uint32_t length = 0;
};

template <>
struct Extent<Any> {
  using Element = std::byte;
  static constexpr std::uint32_t length = 0;
};

template <class T>
constexpr std::uint32_t scalar_kind() {
  if constexpr (std::is_enum_v<T>) {
    return scalar_kind<std::underlying_type_t<T>>();
  } else if constexpr (std::is_same_v<T, bool>) {
    return KG_TYPE_BOOL;
  } else if constexpr (std::is_floating_point_v<T>) {
    static_assert(sizeof(T) <= 8, "long double is no signal type");
    return sizeof(T) == 4 ? KG_TYPE_FLOAT32 : KG_TYPE_FLOAT64;
  } else {
    return KG_TYPE_INT8 + 2 * __builtin_ctz(sizeof(T)) + (std::is_signed_v<T> ? 0 : 1);
  }
}

/// Owns the description of a struct.
class StructType {
 public:
  StructType(const char* name, std::uint32_t bytes, std::uint32_t align,
             std::vector<kg_field> fields)
      : fields_(std::move(fields)) {
    for (const kg_field& field : fields_) {
      pointers_.push_back(&field);
    }
    type_ = {sizeof(kg_type),
             KG_TYPE_STRUCT,
             bytes,
             align,
             name,
             pointers_.data(),
             static_cast<std::uint32_t>(pointers_.size()),
             0};
  }
  StructType(const StructType&) = delete;
  StructType& operator=(const StructType&) = delete;

  const kg_type* get() const { return &type_; }

 private:
  std::vector<kg_field> fields_;
  std::vector<const kg_field*> pointers_;
  kg_type type_{};
};

template <class T>
KINEGRAPH_LOCAL const kg_type* type_of() {
  using Element = typename Extent<T>::Element;
  if constexpr (std::is_same_v<T, Any>) {
    return nullptr;
  } else if constexpr (std::is_arithmetic_v<Element> || std::is_enum_v<Element>) {
    static constexpr kg_type type{sizeof(kg_type),
                                  scalar_kind<Element>(),
                                  sizeof(Element),
                                  alignof(Element),
                                  "",
                                  nullptr,
                                  0,
                                  0};
    return &type;
  } else {
    static_assert(std::is_trivially_copyable_v<Element> && std::is_standard_layout_v<Element>,
                  "a signal is plain data");
    static_assert(
        requires(const Element* element) { kinegraph_signal(element); },
        "describe this struct with KINEGRAPH_SIGNAL");
    static const StructType type = kinegraph_signal(static_cast<const Element*>(nullptr));
    return type.get();
  }
}

inline std::uint32_t offset_in(const void* object, const void* member) {
  return static_cast<std::uint32_t>(static_cast<const char*>(member) -
                                    static_cast<const char*>(object));
}

}  // namespace detail

/// One member of a signal struct, for KINEGRAPH_SIGNAL. Takes kg::unit and kg::frame.
template <class Struct, class T, class... Options>
kg_field field(const char* name, T Struct::*member, const char* help, const Options&... options) {
  const auto object = std::make_unique<Struct>();
  const auto declared = detail::declaration(detail::Role::output, nullptr, name, help, options...);
  return {sizeof(kg_field),
          detail::offset_in(object.get(), &((*object).*member)),
          detail::Extent<T>::length,
          detail::type_of<T>(),
          name,
          help,
          declared.unit,
          declared.frame};
}

}  // namespace kg

/// Makes a plain struct a signal type. Write it in the struct's namespace, with a kg::field for
/// every member.
#define KINEGRAPH_SIGNAL(Struct, name, ...)                                                  \
  [[maybe_unused]] inline ::kg::detail::StructType kinegraph_signal(const Struct* /*tag*/) { \
    return {name, sizeof(Struct), alignof(Struct), {__VA_ARGS__}};                           \
  }                                                                                          \
  static_assert(true)

namespace kg {

/// A rotation as a unit Hamilton quaternion.
struct Quaternion {
  double w = 1;
  double x = 0;
  double y = 0;
  double z = 0;
};

KINEGRAPH_SIGNAL(Quaternion, "kinegraph.Quaternion", field("w", &Quaternion::w, "scalar part"),
                 field("x", &Quaternion::x, "vector part"),
                 field("y", &Quaternion::y, "vector part"),
                 field("z", &Quaternion::z, "vector part"));

}  // namespace kg
