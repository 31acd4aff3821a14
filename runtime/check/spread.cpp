#include "runtime/check/spread.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/plugins/scalar.hpp"

namespace kinegraph {
namespace {

struct Spreader {
  const Subject& subject;
  Fields fields;
  const std::function<void(const ScalarRun&)>& visit;
  std::optional<Dimension> unit;

  bool over(const Value& value, const Shape& shape, std::uint32_t offset) const {
    const bool listed = value.is_list() && !(shape.length == 1 && value.items.size() != 1);
    if (listed && value.items.size() != shape.length) {
      return refuse(value, shape);
    }
    if (!listed && !shape.type->is_struct()) {
      return scalars(value, shape, offset);
    }
    Shape element = shape;
    element.length = 1;
    for (std::uint32_t i = 0; i < shape.length; ++i, offset += shape.type->raw.bytes) {
      if (!(listed ? over(value.items[i], element, offset) : members(value, element, offset))) {
        return false;
      }
    }
    return true;
  }

  bool refuse(const Value& value, const Shape& shape) const {
    fields.mismatch(value, subject, fmt::format("{} like its signal", shape.text()));
    return false;
  }

  bool scalars(const Value& value, const Shape& shape, std::uint32_t offset) const {
    std::optional<double> number;
    if (value.is_list() || value.is_record()) {
      return refuse(value, shape);
    }
    if (value.is(Value::Kind::boolean)) {
      number = value.number;
    } else if (!value.is_null()) {
      const auto quantity = fields.quantity(value, subject, unit.value_or(shape.unit));
      if (!quantity) {
        return false;
      }
      number = quantity->value;
    }
    visit({offset, shape.type->raw.kind, shape.length, number});
    return true;
  }

  bool members(const Value& value, const Shape& shape, std::uint32_t offset) const {
    if (value.is_list()) {
      fields.mismatch(value, subject,
                      fmt::format("an object with the fields of {}", shape.type->name));
      return false;
    }
    if (value.is_record()) {
      std::vector<std::string_view> names;
      for (const Field& field : shape.type->fields) {
        names.push_back(field.name);
      }
      fields.record(value, subject, names);
    }
    return std::all_of(shape.type->fields.begin(), shape.type->fields.end(),
                       [&](const Field& field) {
                         const Value* member = value.is_record() ? value.find(field.name) : &value;
                         return over(member != nullptr ? *member : Value(), field.within(shape),
                                     offset + field.offset);
                       });
  }
};

}  // namespace

bool spread(const Value& value, const Shape& shape, const Subject& subject, Diagnostics& errors,
            const std::function<void(const ScalarRun&)>& visit, std::optional<Dimension> unit) {
  return Spreader{subject, Fields(errors), visit, unit}.over(value, shape, 0);
}

std::pair<double, double> range_of(std::uint32_t kind) {
  if (kind == KG_TYPE_BOOL) {
    return {0, 1};
  }
  return visit_scalar(kind, [](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    const auto high = static_cast<double>(Limits::max());
    // The largest 64-bit integers round up, out of their range.
    return std::pair(static_cast<double>(Limits::lowest()),
                     Limits::is_integer && sizeof zero == 8 ? std::nextafter(high, 0) : high);
  });
}

void encode(const Value& value, const Shape& shape, const Subject& subject, Diagnostics& errors,
            std::byte* sample) {
  spread(value, shape, subject, errors, [&](const ScalarRun& run) {
    const auto [low, high] = range_of(run.kind);
    if (!run.number) {
      errors.error(value.place,
                   fmt::format("{} leaves out a part of {}", subject.text(), shape.text()),
                   "give every field and element");
    } else if (*run.number < low || *run.number > high ||
               (!is_float(run.kind) && *run.number != std::floor(*run.number))) {
      errors.error(value.place,
                   fmt::format("{} has {}, which {} cannot hold", subject.text(), *run.number,
                               Shape{scalar_type(run.kind), 1, {}}.text()));
    } else {
      for (std::size_t i = 0; i < run.count; ++i) {
        store_scalar(run.kind, sample + run.offset + i * scalar_bytes(run.kind), *run.number);
      }
    }
  });
}

}  // namespace kinegraph
