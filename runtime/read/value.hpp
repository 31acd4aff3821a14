// A JSON value that remembers where it was written.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/read/arena.hpp"
#include "runtime/read/diagnostics.hpp"
#include "runtime/read/units.hpp"

namespace kinegraph {

/// Cheap to copy: its text and items live in an Arena, and never change.
struct Value {
  /// `invalid` stands for a value whose error has been reported; it causes no further ones.
  enum class Kind : std::uint8_t { null, boolean, number, text, list, record, invalid };

  Kind kind = Kind::null;
  bool dynamic = false;      // it, or something in it, reads a parameter or is an expression
  std::uint8_t depth = 0;    // of nesting
  std::uint32_t weight = 1;  // values in it; items may be shared, so this can exceed its memory
  Dimension dimension;
  double number = 0;
  std::string_view text = "";    // NOLINT(readability-redundant-string-init): a C string too
  std::span<const Value> items;  // a record's are sorted by key, so the file's order is gone
  std::string_view key = "";     // NOLINT(readability-redundant-string-init): the same
  Place place;
  Place key_place;

  static Value of(Kind kind, Place place);
  static Value of_number(double number, Dimension dimension, Place place);
  static Value of_bool(bool truth, Place place);
  static Value of_items(Kind kind, std::span<const Value> items, Place place);

  bool is(Kind other) const { return kind == other; }
  bool is_null() const { return kind == Kind::null; }
  bool is_invalid() const { return kind == Kind::invalid; }
  bool is_text() const { return kind == Kind::text; }
  bool is_list() const { return kind == Kind::list; }
  bool is_record() const { return kind == Kind::record; }

  /// The member of a record, or nullptr.
  const Value* find(std::string_view name) const;
  std::vector<std::string_view> keys() const;
  /// A hint for a key that it lacks, if the diagnostics afford one.
  std::string suggest_key(std::string_view wrong, const Diagnostics& diagnostics) const;

  /// For messages: `a list`, `the text "abc"`, `4 m`.
  std::string describe() const;
};

/// The shortest text that reads back as this number, and its unit: "0.08 m".
std::string quantity_text(double number, Dimension dimension);

/// Whether it matches [A-Za-z_][A-Za-z0-9_]*.
bool is_name(std::string_view text);

}  // namespace kinegraph
