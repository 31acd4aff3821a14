// Takes values as the type that their place in the file calls for, and reports those that are not.
#pragma once

#include <kinegraph/abi.h>

#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "runtime/read/value.hpp"

namespace kinegraph {

using Time = kg_time;

/// What a message is about: `what`, then `name` in quotes, then the owner. It becomes text only
/// when there is something to say.
struct Subject {
  std::string_view what;
  std::string_view name{};
  const Subject* owner = nullptr;
  std::string_view type{};

  /// As in `parameter "kp" of node "pid" (control.pid)`.
  std::string text() const;
};

struct Bounds {
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();
  bool above_min = false;
  bool below_max = false;

  bool contain(double value) const;
  /// As in "above 0 s"; empty if there are none.
  std::string text(Dimension dimension) const;
};

/// Each function gives nothing after reporting why, and is silent about an invalid value.
class Fields {
 public:
  explicit Fields(Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

  /// Reports "SUBJECT must be EXPECTED, not VALUE".
  void mismatch(const Value& value, const Subject& subject, std::string_view expected,
                std::string hint = {}) const;

  bool record(const Value& value, const Subject& subject) const;
  /// Also reports every key that is not one of `known`.
  bool record(const Value& value, const Subject& subject,
              std::span<const std::string_view> known) const;
  bool list(const Value& value, const Subject& subject) const;
  /// Whether the member's key is a name.
  bool named(const Value& member, std::string_view what) const;

  std::optional<bool> boolean(const Value& value, const Subject& subject) const;
  std::optional<std::string_view> text(const Value& value, const Subject& subject) const;
  std::optional<std::size_t> choice(const Value& value, const Subject& subject,
                                    std::span<const std::string_view> words) const;
  /// A number, or text with a unit that fits `dimension`.
  std::optional<Quantity> quantity(const Value& value, const Subject& subject, Dimension dimension,
                                   const Bounds& bounds = {}) const;
  std::optional<double> whole(const Value& value, const Subject& subject,
                              const Bounds& bounds) const;
  /// From 0 up, or from 1 ns up if `positive`.
  std::optional<Time> time(const Value& value, const Subject& subject, bool positive = false) const;
  std::optional<Unit> unit(const Value& value, const Subject& subject) const;

 private:
  Diagnostics& diagnostics_;
};

/// "30 ms", in the largest unit that shows it as 1 or more.
std::string time_text(Time time);

}  // namespace kinegraph
