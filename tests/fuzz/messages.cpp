// Other programs' messages: ros2msg schemas with their CDR, and JSON.
#include <nlohmann/json.hpp>

#include "runtime/messages/cdr.hpp"
#include "runtime/messages/error.hpp"
#include "runtime/messages/json.hpp"
#include "tests/fuzz/target.hpp"
#include "tests/runtime/messages/payload.hpp"

namespace fuzz::payloads {

using namespace kinegraph::messages;
using Read = std::function<void(FieldTree&)>;

/// False if the message is malformed.
bool read_into(FieldTree& fields, const Read& read) {
  try {
    fields.begin_message();
    read(fields);
    fields.end_message();
    return true;
  } catch (const Malformed& error) {
    expect_readable(error.what());
    return false;
  }
}

/// A reader skips what is not wanted, by other code than that which reads it.
void expect_same_when_picked(const FieldTree& all, const Read& read) {
  if (all.found().empty()) {
    return;
  }
  const FieldId last = all.found().back();
  for (FieldId at = last; at != FieldTree::root; at = all[at].parent) {
    if (all[at].name.empty() || all[at].name.find_first_of(".[]") != std::string::npos) {
      return;  // No path names it.
    }
  }
  FieldTree one(0);
  const FieldId picked = one.pick(all.path(last));
  expect(read_into(one, read), "a message is as sound with less wanted of it");
  const auto bits = [](const Field& field) {
    return std::bit_cast<std::uint64_t>(to_double(field.value));
  };
  expect(one.has_value(picked) && bits(one[picked]) == bits(all[last]),
         "a field is the same alone as among all");
}

bool check_message(const Read& read) {
  FieldTree all(64);
  all.pick("");
  FieldTree none(64);
  const bool is_sound = read_into(all, read);
  expect(read_into(none, read) == is_sound, "a flaw shows whether or not its field is wanted");
  if (is_sound) {
    expect_same_when_picked(all, read);
  }
  return is_sound;
}

/// The parts are a schema and a message.
bool check_cdr(std::string_view input) {
  Ros2Schema schema;
  try {
    schema = parse_ros2msg("pkg/msg/T", take_part(input));
  } catch (const Undecodable& error) {
    expect_readable(error.what());
    return false;
  }
  for (std::size_t type = 0; type < schema.types.size(); ++type) {
    for (const Member& member : schema.types[type].members) {
      expect(member.kind != Kind::message || member.type < type, "no type holds itself");
    }
  }
  return check_message([&](FieldTree& fields) { read_cdr(schema, input, fields); });
}

Inputs cdr_seeds() {
  Inputs seeds;
  for (const bool little : {true, false}) {
    kgtest::Cdr flat(little);
    flat.put(std::uint8_t{1}, 2.5).text("ab").put(2U, std::int16_t{3}, std::int16_t{4}, 1.F, 2.F);
    seeds.push_back(
        "int8 A=1 # note\nbool a\nfloat64 b 1.5\nstring<=9 c\nint16[<=4] d\nfloat32[2] e\n\f" +
        flat.bytes());
    kgtest::Cdr nested(little);
    nested.put(1, 2U, 1U, std::uint64_t{7}, 1U).text("a").put(std::uint8_t{0}, std::uint8_t{9});
    seeds.push_back("builtin_interfaces/Time t\nU[] u\nE e\nbyte z" +
                    kgtest::uses("builtin_interfaces/Time", "int32 sec\nuint32 nanosec") +
                    kgtest::uses("pkg/U", "uint64 v\nstring[] w") + kgtest::uses("pkg/E", "") +
                    part_break + nested.bytes());
  }
  return seeds;
}

bool check_json(std::string_view input) {
  const bool is_sound = check_message([&](FieldTree& fields) { read_json(input, fields); });
  if (!is_sound && std::count_if(input.begin(), input.end(), [](char c) {
                     return c == '[' || c == '{';
                   }) < static_cast<std::ptrdiff_t>(FieldTree::deepest)) {
    expect(!nlohmann::json::accept(input), "what is JSON is taken");
  }
  return is_sound;
}

Inputs json_seeds() {
  return {R"({"a": {"b": [1, -2.5e3, null, true]}, "c": "NaN\"", "d": 18446744073709551615})",
          R"([NaN, -Infinity, {"x": Infinity, "y": [[1], []]}])", "7"};
}

const Registered cdr_target{"ros2_message", {check_cdr, cdr_seeds, 600}};
const Registered json_target{"json_message", {check_json, json_seeds, 300}};

}  // namespace fuzz::payloads
