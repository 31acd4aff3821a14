#include "nodes/csv/stated_unit.hpp"

#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "nodes/csv/sample.hpp"
#include "nodes/csv/timestamp.hpp"

namespace kinegraph::csv {
namespace {

/// Headers also write units in capitals, or spell them out.
std::optional<kg::Unit> parse_stated_unit(kg::Setup setup, std::string_view text) {
  if (text.empty() || is_value(text)) {
    return std::nullopt;
  }
  if (auto unit = setup.find_unit(std::string(text))) {
    return unit;
  }
  constexpr auto symbols =
      std::to_array<std::pair<std::string_view, std::string_view>>({{"degree", "deg"},
                                                                    {"radian", "rad"},
                                                                    {"meter", "m"},
                                                                    {"metre", "m"},
                                                                    {"second", "s"},
                                                                    {"milli", "m"},
                                                                    {"centi", "c"},
                                                                    {" per ", "/"}});
  std::string folded = fold(text);
  for (const auto& [word, symbol] : symbols) {
    if (const std::size_t at = folded.find(word); at != std::string::npos) {
      const bool plural = !word.ends_with('i') && !word.ends_with(' ') &&
                          folded.compare(at + word.size(), 1, "s") == 0;
      folded.replace(at, word.size() + (plural ? 1 : 0), symbol);
    }
  }
  return setup.find_unit(folded);
}

bool same_size(const kg::Unit& a, const kg::Unit& b) {
  return std::abs(a.scale / b.scale - 1) < 1e-9 && a.offset == b.offset;
}

}  // namespace

std::string contradicting_unit(kg::Setup setup, const Layout& layout, std::size_t column,
                               std::string_view unit) {
  const std::optional<kg::Unit> given = setup.find_unit(std::string(unit));
  const auto& names = layout.columns.all[column].names;
  if (unit.empty() || !given || names.empty()) {
    return {};
  }
  // The header's second line is one of units if it has one for the time.
  const auto& time_names = layout.columns.all[layout.time_column].names;
  const bool line_of_units = time_names.size() == 3 && time_unit_named(fold(time_names[2])) != 0;
  for (const std::string& name : names) {
    const bool bare = line_of_units && names.size() == 3 && &name == &names[2];
    const std::string_view text = bare ? std::string_view(name) : Label(name).unit;
    if (const auto stated = parse_stated_unit(setup, text)) {
      const bool same = stated->si == given->si;
      return std::string(same && same_size(*stated, *given) ? "" : text);
    }
  }
  // The end of "x_mm" is a unit, but that of "x_min" is not: it counts only if it is of that kind.
  const std::size_t cut = names[0].find_last_of("_ ");
  const std::string ending = cut == std::string::npos ? "" : names[0].substr(cut + 1);
  const auto stated = parse_stated_unit(setup, ending);
  return stated && stated->si == given->si && !same_size(*stated, *given) ? ending : "";
}

}  // namespace kinegraph::csv
