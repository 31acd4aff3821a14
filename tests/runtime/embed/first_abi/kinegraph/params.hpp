// A node's parameters.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <kinegraph/signal.hpp>
#include <kinegraph/values.hpp>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace kg {
namespace detail {

/// Declarations last as long as the plugin.
KINEGRAPH_LOCAL inline std::vector<std::shared_ptr<const void>>& kept_declarations() {
  static std::vector<std::shared_ptr<const void>> all;
  return all;
}

template <class T>
T& keep(T value) {
  auto owner = std::make_shared<T>(std::move(value));
  kept_declarations().push_back(owner);
  return *owner;
}

/// While one lives, members that are constructed declare themselves to `members`, if not null.
class Collecting {
 public:
  explicit Collecting(std::vector<Declaration>* members) : outer_(collector) {
    collector = members;
  }
  Collecting(const Collecting&) = delete;
  Collecting& operator=(const Collecting&) = delete;
  ~Collecting() { collector = outer_; }

 private:
  std::vector<Declaration>* outer_;
};

/// A parameter's first value. A record's members are its own, not those of the node around it.
template <class T>
T unlisted() {
  if (collector == nullptr) {  // Nodes may be built on many threads, so then nothing is written.
    return T{};
  }
  const Collecting nothing(nullptr);
  return T{};
}

/// The members of a node or record, learnt by constructing one.
struct Members {
  std::shared_ptr<const void> object;
  std::vector<Declaration> all;

  template <class T>
  static Members of() {
    Members members;
    const Collecting collecting(&members.all);
    members.object = std::make_shared<T>();
    return members;
  }

  const char* name_of(const void* member) const {
    for (const Declaration& other : all) {
      if (other.member == member) {
        return other.name;
      }
    }
    return nullptr;
  }

  const std::vector<const kg_param_decl*>& params() const {
    auto& result = keep(std::vector<const kg_param_decl*>());
    for (const Declaration& member : all) {
      if (member.role == Role::param) {
        result.push_back(&param(member));
      }
    }
    return result;
  }

 private:
  const kg_param_decl& param(const Declaration& member) const {
    kg_param_decl& decl = keep(kg_param_decl{});
    decl.size = sizeof decl;
    decl.flags = member.param_flags;
    decl.offset = offset_in(object.get(), member.member);
    decl.name = member.name;
    decl.help = member.help;
    decl.unit = member.unit;
    decl.unit_of = name_of(member.unit_of);
    decl.frame = member.frame;
    decl.default_json = keep(member.default_json).c_str();
    decl.min = member.min;
    decl.max = member.max;
    decl.min_items = member.min_items;
    decl.max_items = std::numeric_limits<std::uint32_t>::max();
    decl.choice_count = static_cast<std::uint32_t>(member.choices.size());
    decl.choices = keep(member.choices).data();
    member.describe_param(decl);
    return decl;
  }
};

/// Describes and reads one type of parameter. Unless specialised below, T is a record: a struct
/// whose members are parameters.
template <class T>
struct Codec {
  static_assert(std::is_class_v<T>, "this type cannot be a parameter");

  KINEGRAPH_LOCAL static const std::vector<const kg_param_decl*>& fields() {
    static const auto& all = Members::of<T>().params();
    return all;
  }
  static void describe(kg_param_decl& decl) {
    decl.kind = KG_PARAM_RECORD;
    decl.fields = fields().data();
    decl.field_count = static_cast<std::uint32_t>(fields().size());
  }
  static void read(T& record, const kg_value& value) {
    for (std::uint32_t i = 0; i < value.count; ++i) {
      const kg_param_decl& field = *fields()[i];
      if (field.assign(reinterpret_cast<char*>(&record) + field.offset, value.items[i]) != 0) {
        throw std::bad_alloc();
      }
    }
  }
};

template <class T>
requires(std::is_arithmetic_v<T> || std::is_enum_v<T>) struct Codec<T> {
  static void describe(kg_param_decl& decl) {
    if constexpr (std::is_enum_v<T>) {
      decl.kind = KG_PARAM_CHOICE;
    } else if constexpr (std::is_same_v<T, bool>) {
      decl.kind = KG_PARAM_BOOL;
    } else if constexpr (std::is_integral_v<T>) {
      constexpr double exact = 9007199254740991;  // 2^53 - 1
      decl.kind = KG_PARAM_INTEGER;
      decl.min = std::max({decl.min, static_cast<double>(std::numeric_limits<T>::min()), -exact});
      decl.max = std::min({decl.max, static_cast<double>(std::numeric_limits<T>::max()), exact});
    } else {
      decl.kind = KG_PARAM_NUMBER;
    }
  }
  static void read(T& target, const kg_value& value) {
    if constexpr (std::is_enum_v<T>) {
      target = static_cast<T>(static_cast<int>(value.number));
    } else {
      target = static_cast<T>(value.number);
    }
  }
};

template <>
struct Codec<Duration> {
  static void describe(kg_param_decl& decl) {
    constexpr double longest = 4e9;  // s; sums of two such times still fit in a Time
    decl.kind = KG_PARAM_NUMBER;
    decl.unit = "s";
    decl.min = std::max(decl.min, -longest);
    decl.max = std::min(decl.max, longest);
  }
  static void read(Duration& target, const kg_value& value) {
    target.ns = std::llround(value.number * 1e9);
  }
};

template <>
struct Codec<std::string> {
  static void describe(kg_param_decl& decl) {
    decl.kind = decl.choice_count > 0 ? KG_PARAM_CHOICE : KG_PARAM_TEXT;
  }
  static void read(std::string& target, const kg_value& value) { target = value.text; }
};

template <>
struct Codec<Path> {
  static void describe(kg_param_decl& decl) { decl.kind = KG_PARAM_PATH; }
  static void read(Path& target, const kg_value& value) { target.text = value.text; }
};

template <>
struct Codec<Numbers> {
  static void describe(kg_param_decl& decl) {
    decl.kind = KG_PARAM_NUMBERS;
    decl.min_items = std::max(decl.min_items, 1U);
  }
  static void read(Numbers& target, const kg_value& value) {
    target.resize(value.count);
    for (std::uint32_t i = 0; i < value.count; ++i) {
      target.set(i, value.items[i]->number);
    }
  }
};

template <>
struct Codec<Matrix> {
  static void describe(kg_param_decl& decl) { decl.kind = KG_PARAM_MATRIX; }
  static void read(Matrix& target, const kg_value& value) {
    target.rows = value.count;
    target.columns = value.count > 0 ? value.items[0]->count : 0;
    target.cells.resize(target.rows * target.columns);
    for (std::size_t i = 0; i < target.cells.size(); ++i) {
      target.cells[i] = value.items[i / target.columns]->items[i % target.columns]->number;
    }
  }
};

template <>
struct Codec<Value> {
  static void describe(kg_param_decl& decl) { decl.kind = KG_PARAM_ANY; }
  static void read(Value& target, const kg_value& value) {
    target.kind = static_cast<Value::Kind>(value.kind);
    target.number = value.number;
    target.text = value.text;
    target.key = value.key;
    target.items.resize(value.count);
    for (std::uint32_t i = 0; i < value.count; ++i) {
      read(target.items[i], *value.items[i]);
    }
  }
};

template <class T>
struct Codec<std::optional<T>> {
  static void describe(kg_param_decl& decl) {
    Codec<T>::describe(decl);
    decl.flags |= KG_PARAM_OPTIONAL;
  }
  static void read(std::optional<T>& target, const kg_value& value) {
    if (value.kind == KG_VALUE_NONE) {
      target.reset();
    } else {
      Codec<T>::read(target ? *target : target.emplace(), value);
    }
  }
};

/// The unit, bounds and choices written on a list are its element's.
template <class T>
void describe_list(kg_param_decl& decl) {
  kg_param_decl& element = keep(decl);
  element.default_json = nullptr;
  element.min_items = 0;
  Codec<T>::describe(element);
  decl.kind = KG_PARAM_LIST;
  decl.element = &element;
}

template <class T>
struct Codec<std::vector<T>> {
  static void describe(kg_param_decl& decl) { describe_list<T>(decl); }
  static void read(std::vector<T>& target, const kg_value& value) {
    target.resize(value.count);
    for (std::uint32_t i = 0; i < value.count; ++i) {
      if constexpr (std::is_same_v<T, bool>) {
        target[i] = value.items[i]->number != 0;
      } else {
        Codec<T>::read(target[i], *value.items[i]);
      }
    }
  }
};

template <class T, std::size_t N>
struct Codec<std::array<T, N>> {
  static void describe(kg_param_decl& decl) {
    describe_list<T>(decl);
    decl.min_items = N;
    decl.max_items = N;
  }
  static void read(std::array<T, N>& target, const kg_value& value) {
    for (std::size_t i = 0; i < N; ++i) {
      Codec<T>::read(target[i], *value.items[i]);
    }
  }
};

}  // namespace detail

/// T is a number, bool, enum (with kg::choices), std::string, a type from values.hpp, a struct of
/// parameters, or a std::vector, std::array or std::optional of those. Without a default the graph
/// must give it, unless it is a std::optional.
template <class T>
class Param {
 public:
  template <class... Options>
  Param(const char* name, const char* help, const Options&... options) {
    if (detail::collector != nullptr) {
      auto param = detail::declaration(detail::Role::param, this, name, help, options...);
      param.describe_param = &describe;
      detail::collector->push_back(std::move(param));
    }
  }

  const T& operator*() const { return value_; }
  const T* operator->() const { return &value_; }
  decltype(auto) operator[](std::size_t index) const { return value_[index]; }

 private:
  static void describe(kg_param_decl& decl) {
    detail::Codec<T>::describe(decl);
    decl.assign = [](void* member, const kg_value* value) noexcept {
      try {
        detail::Codec<T>::read(static_cast<Param*>(member)->value_, *value);
        return 0;
      } catch (...) {
        return 1;
      }
    };
  }

  T value_ = detail::unlisted<T>();
};

}  // namespace kg
