#include <fmt/core.h>

#include <algorithm>

#include "tools/cli/graph/catalogue.hpp"
#include "tools/cli/graph/commands.hpp"
#include "tools/cli/graph/node_markdown.hpp"
#include "tools/cli/graph/node_sheet.hpp"

namespace kinegraph::cli {
namespace {

std::string reference_text(const NodeType& type) {
  const NodeSheet sheet = sheet_of(type);
  std::string text = fmt::format("{} ({})\n{}", type.name, sheet.traits,
                                 type.help.empty() ? "" : "  " + printable(type.help) + '\n');
  const auto add = [&](std::string_view title, const std::vector<TextRow>& rows) {
    text += rows.empty() ? "" : fmt::format("{}:\n{}", title, table_text(rows));
  };
  add("inputs", sheet.inputs);
  add("outputs", sheet.outputs);
  add("parameters", sheet.params);
  add("counts", sheet.counts);
  for (const SignalType* signal : sheet.structs) {
    add(fmt::format("fields of {}", printable(signal->name)), field_rows(*signal));
  }
  return text;
}

}  // namespace

int nodes_command(const std::string& type, const std::vector<std::string>& plugins, bool markdown) {
  const Catalogue catalogue(plugins);
  std::vector<const NodeType*> chosen;
  std::vector<TextRow> rows;
  std::vector<std::string_view> names;
  for (const NodeType* known : catalogue.types) {
    if (known->name == type || std::count(known->aliases.begin(), known->aliases.end(), type) > 0) {
      print(markdown ? node_markdown({known}) : reference_text(*known));
      return catalogue.status();
    }
    if (type.empty() || known->name.starts_with(type + '.')) {
      chosen.push_back(known);
      rows.push_back({std::string(known->name), std::string(known->help)});
    }
    names.push_back(known->name);
  }
  if (rows.empty()) {
    Diagnostics errors;
    errors.error({}, type.empty() ? "no plugin was found" : "there is no node type " + quote(type),
                 suggest(type, names));
    print_error(errors.text());
    return static_cast<int>(ExitStatus::bad_input);
  }
  print(markdown
            ? node_markdown(chosen)
            : table_text(rows) + "`kinegraph nodes TYPE` gives a type's ports and parameters.\n");
  return catalogue.status();
}

}  // namespace kinegraph::cli
