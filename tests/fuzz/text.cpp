// Encodings, units, JSON, edits of JSON, and the values of command-line flags.
#include <elf.h>
#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "runtime/plugins/elf_index.hpp"
#include "runtime/read/json.hpp"
#include "runtime/read/json_text.hpp"
#include "runtime/read/limits.hpp"
#include "runtime/read/rate.hpp"
#include "runtime/record/pattern.hpp"
#include "runtime/text/decode.hpp"
#include "tests/fuzz/target.hpp"
#include "tests/support/encode.hpp"
#include "tools/cli/sweep/grid.hpp"
#include "tools/inspector/edit/json_edit.hpp"

namespace fuzz::texts {

using namespace kinegraph;
using Json = nlohmann::json;

text::Decoded decode_pieces(text::LegacyBytes legacy, const std::vector<std::string_view>& pieces) {
  text::Decoder decoder(legacy);
  text::Decoded decoded;
  for (const std::string_view piece : pieces) {
    decoder.feed(piece, false, decoded.utf8);
  }
  decoder.feed("", true, decoded.utf8);
  decoded.error = decoder.error();
  return decoded;
}

bool is_utf8_to_peer(std::string_view bytes) {
  const Json value(bytes);
  return value.dump(-1, ' ', false, Json::error_handler_t::ignore) ==
         value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

bool check_encoding(std::string_view input) {
  for (const auto legacy : {text::LegacyBytes::refuse, text::LegacyBytes::keep}) {
    const text::Decoded whole = decode_pieces(legacy, {input});
    const text::Decoded cut = decode_pieces(legacy, pieces_of(input));
    expect(whole.utf8 == cut.utf8 && whole.error == cut.error, "cuts change nothing");
  }
  expect((text::valid_utf8_length(input) == input.size()) == is_utf8_to_peer(input),
         "nlohmann_json agrees on what is UTF-8");
  const text::Decoded decoded = text::decode(input);
  expect(is_utf8_to_peer(decoded.utf8), "the result is UTF-8");
  expect_readable('"' + printable(input));
  expect_readable(quote(input));
  if (!decoded.error.empty()) {
    expect_readable(decoded.error);
  }
  return decoded.error.empty();
}

Inputs encoding_seeds() {
  Inputs seeds{"time,µ\n0,1 €𝄞\n", "\xef\xbb\xbf{}"};
  for (const auto order : {kgtest::ByteOrder::little, kgtest::ByteOrder::big}) {
    for (const std::size_t skipped : {0, 1}) {
      seeds.push_back(kgtest::encode(std::u16string_view(u"\ufefft,µ\n𝄞").substr(skipped), order));
      seeds.push_back(kgtest::encode(std::u32string_view(U"\ufefft,µ\n𝄞").substr(skipped), order));
    }
  }
  return seeds;
}

bool check_quantity(std::string_view input) {
  std::string why;
  const std::optional<Unit> unit = parse_unit(input, &why);
  if (unit) {
    expect(std::isfinite(unit->scale()) && unit->scale() > 0, "a unit's scale is a number above 0");
    const std::optional<Unit> si = parse_unit(unit->dimension.text());
    expect(si && si->is_si() && si->dimension.fits(unit->dimension), "a printed unit reads back");
  } else {
    expect(!why.empty(), "a refusal gives its cause");
  }
  const std::optional<Quantity> read = parse_quantity(input, &why);
  if (!read) {
    return unit.has_value();
  }
  expect(std::isfinite(read->value), "a quantity is finite");
  const std::optional<Quantity> again = parse_quantity(quantity_text(read->value, read->dimension));
  expect(again && again->value == read->value && again->dimension.fits(read->dimension),
         "a printed quantity reads back exactly");
  if (read->value >= limits::min_rate && read->value <= limits::max_rate) {
    const Rate rate = Rate::from_hertz(read->value);
    expect(std::abs(rate.hertz() / read->value - 1) < 1e-9, "a rate is the one that was written");
    expect(rate.count_before(rate.instant(3)) == 3, "three instants come before the fourth");
  }
  return true;
}

Inputs quantity_seeds() {
  return {"8 cm", "-3.5e-2 deg", "40 N s/m", "9.81 m/s^2", "29.97 Hz",   "kg m^2/(rad s)",
          "degC", "50 %",        "1 µs",     "3000 rpm",   "2 ft*in^-1", "1/min"};
}

/// The same value by nlohmann_json, which does not keep places.
Json peer_value(std::string_view text) { return Json::parse(text, nullptr, false, true); }

Json with_doubles(Json value) {
  if (value.is_number()) {
    return value.get<double>();
  }
  for (auto item = value.begin(); value.is_structured() && item != value.end(); ++item) {
    *item = with_doubles(std::move(*item));
  }
  return value;
}

bool check_json(std::string_view input) {
  const Source source{"a.json", text::decode(input).utf8, ""};
  Arena arena;
  Diagnostics errors;
  const Value value = parse_json(source, arena, errors);
  if (errors.failed()) {
    expect_readable(errors.text());
    return false;
  }
  expect(with_doubles(peer_value(json_text(value))) == with_doubles(peer_value(source.text)),
         "the value, printed, is that of the text");
  for (const Value& item : value.items) {
    const std::string_view there = std::string_view(source.text).substr(item.place.offset);
    expect(edit::same_json(there.substr(0, edit::value_end(there, 0)), json_text(item)) ||
               !item.is_text(),
           "a text is where its place says");
  }
  return true;
}

Inputs json_seeds() {
  Inputs seeds = project_files("graphs/examples", ".json");
  seeds.emplace_back(R"([1e-7, -0.0, "\ud834\udd1e\n", true, null, /* a */ {"b": {}}] // c)");
  return seeds;
}

/// The parts are a text, a value, and a byte for the kind of edit and for each step of its path.
bool check_edit(std::string_view input) {
  std::string text(take_part(input));
  const std::string_view value = take_part(input);
  Arena arena;
  Diagnostics errors;
  for (const std::string_view part : {std::string_view(text), value}) {
    const Source source{"a.json", std::string(part), ""};
    parse_json(source, arena, errors);  // It refuses repeated keys, which have no one meaning.
    if (errors.failed() || !edit::is_json(part)) {
      return false;
    }
  }
  const unsigned kind = take_byte(input) % 4;
  Json expected = peer_value(text);
  Json* parent = nullptr;
  Json* at = &expected;
  edit::Path path;
  while (!input.empty() && at->is_structured() && !at->empty()) {
    const std::size_t index = take_byte(input) % at->size();
    const auto item = std::next(at->begin(), static_cast<std::ptrdiff_t>(index));
    path.push_back(at->is_object() ? item.key() : std::to_string(index));
    parent = std::exchange(at, &*item);
  }
  if (parent == nullptr) {
    return false;
  }
  if (kind == 0) {
    *at = peer_value(value);
    edit::set_value(text, path, value);
  } else if (kind == 1) {
    parent->is_object() ? void(parent->erase(path.back())) : parent->erase(std::stoul(path.back()));
    edit::remove_value(text, path);
  } else if (parent->is_array()) {
    parent->insert(parent->begin() + std::stol(path.back()), peer_value(value));
    edit::insert_element(text, path, value);
  } else if (kind == 2 || parent->contains("new")) {
    path.back() = "new";
    (*parent)["new"] = peer_value(value);
    edit::set_value(text, path, value);
  } else {
    (*parent)["new"] = Json(*at);
    parent->erase(path.back());
    edit::rename_key(text, path, "new");
  }
  expect(with_doubles(peer_value(text)) == with_doubles(expected),
         "an edit of the text is that edit of the value: " + text);
  return true;
}

Inputs edit_seeds() {
  Inputs seeds;
  for (const char* text : {"{\n  // a\n  \"a\": [1, 2], /* b */\n  \"b\": {\"c\": 3} // c\n}\n",
                           "[\r\n\t{\"a\": 1\r\n\t,\"b\": [[]]},\r\n\t[\"x\"]\r\n]"}) {
    for (const char* steps : {"00", "100", "11", "200", "210", "31", "300"}) {
      seeds.push_back(fmt::format("{}\f{}\f{}", text, R"({"c": [4, "5"]})", steps));
    }
  }
  return seeds;
}

bool check_flags(std::string_view input) {
  Diagnostics errors;
  const cli::Axis axis(std::string(take_part(input)), errors);
  const cli::Seeds seeds = cli::Seeds::read(take_part(input), errors);
  const cli::Shard shard = cli::Shard::read(take_part(input), errors);
  const std::string_view name = take_part(input);
  expect(matches(name, name) && matches("*", name), "a name matches itself and a star");
  for (const std::string& pattern : split_patterns({std::string(input)})) {
    expect(!matches(pattern, name) || matches(pattern + '*', name), "a star may stand for nothing");
  }
  if (errors.failed()) {
    expect_readable(errors.text());
    return false;
  }
  const cli::Grid grid{{axis}, seeds};
  expect(grid.size() >= std::min(std::max(axis.size(), seeds.size()), cli::most_runs),
         "the count of runs does not wrap");
  if (const std::uint64_t share = shard.share_of(grid.size());
      grid.size() <= cli::most_runs && share > 0) {
    expect(shard.run(share - 1) < grid.size(), "a shard's runs are the grid's");
    for (const std::uint64_t index : {std::uint64_t{0}, share / 2, share - 1}) {
      const cli::Point point = grid.at(shard.run(index));
      expect_readable(grid.describe(point));
      expect(!axis.listed().empty() || parse_quantity(point.values[0]), "a range gives numbers");
    }
  }
  return true;
}

Inputs flag_seeds() {
  return {"kp=1,2,[3,4],\"a,b\"\f10\f1/2\fpid.out\fp*.out, pid",
          "a.b=1 cm:2 cm:5\f1,5..9\f3/3\fa.b.c\f*b", "n=-2..7\f0..0\f1/1\f\f"};
}

bool check_plugin_index(std::string_view input) {
  const std::vector<std::string> types = provided_types(scratch_file("plugin.so", input));
  for (const std::string& type : types) {
    expect(!type.empty() && input.find(type) != std::string_view::npos, "a name is in the file");
  }
  return !types.empty();
}

/// A real plugin is too large to mutate, so this is only what the index is read from.
Inputs plugin_index_seeds() {
  const std::string names = std::string(1, '\0') + KG_INDEX_SECTION + '\0';
  const std::string index("a.one\0\0\0a.two\0", 14);
  Elf64_Ehdr header{};
  std::copy_n(ELFMAG, SELFMAG, header.e_ident);
  header.e_ident[EI_CLASS] = ELFCLASS64;
  header.e_shoff = sizeof header;
  header.e_shnum = 2;
  std::array<Elf64_Shdr, 2> sections{};
  sections[0].sh_offset = sizeof header + sizeof sections;
  sections[0].sh_size = names.size();
  sections[1].sh_name = 1;
  sections[1].sh_offset = sections[0].sh_offset + names.size();
  sections[1].sh_size = index.size();
  return {std::string(reinterpret_cast<const char*>(&header), sizeof header) +
          std::string(reinterpret_cast<const char*>(&sections), sizeof sections) + names + index};
}

const Registered encoding_target{"encoding", {check_encoding, encoding_seeds, 256}};
const Registered quantity_target{"quantity", {check_quantity, quantity_seeds, 96}};
const Registered json_target{"json", {check_json, json_seeds, 512}};
const Registered edit_target{"json_edit", {check_edit, edit_seeds, 400}};
const Registered flags_target{"flags", {check_flags, flag_seeds, 160}};
const Registered plugin_target{"plugin_index", {check_plugin_index, plugin_index_seeds, 512}};

}  // namespace fuzz::texts
