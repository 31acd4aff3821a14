#include "tools/cli/graph/node_markdown.hpp"

#include <fmt/core.h>

#include <cctype>
#include <map>

#include "tools/cli/graph/node_sheet.hpp"

namespace kinegraph::cli {
namespace {

bool is_alphanumeric(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0; }

/// A plugin's words stay words. An underscore within a word and a lone bracket mean nothing anyway.
std::string markdown_text(std::string_view words) {
  const std::string plain = printable(words);
  std::string text;
  for (std::size_t i = 0; i < plain.size(); ++i) {
    const char c = plain[i];
    const char before = i > 0 ? plain[i - 1] : ' ';
    if (std::string_view("\\`*|<&~$#").find(c) != std::string_view::npos ||
        (c == '_' && !is_alphanumeric(before)) || (c == '(' && before == ']')) {
      text += '\\';
    }
    text += c;
  }
  return text;
}

/// To the heading of that name.
std::string markdown_link(std::string_view label, std::string_view heading) {
  std::string anchor;
  for (const char c : heading) {
    if (is_alphanumeric(c) || c == '_') {
      anchor += static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    } else if (c == ' ' || c == '-') {
      anchor += '-';
    }
  }
  return fmt::format("[{}](#{})", markdown_text(label), anchor);
}

std::string markdown_row(const TextRow& row) {
  std::string line = "|";
  for (const std::string& cell : row) {
    line += fmt::format(" {} |", markdown_text(cell));
  }
  return line + '\n';
}

std::string node_section(const NodeType& type, const NodeSheet& sheet) {
  std::string rows;
  for (const auto& [role, list] : {std::pair{"input", &sheet.inputs},
                                   {"output", &sheet.outputs},
                                   {"parameter", &sheet.params}}) {
    for (const TextRow& row : *list) {
      rows += fmt::format("| {} {}", role, markdown_row(row));
    }
  }
  for (const TextRow& row : sheet.counts) {
    rows += markdown_row({"count", row[0], "", "", row[1]});
  }
  std::vector<std::string> links;
  for (const SignalType* signal : sheet.structs) {
    links.push_back(markdown_link(signal->name, fmt::format("Signal {}", signal->name)));
  }
  return fmt::format(
      "\n### {}\n\n{}({}){}\n{}", markdown_text(type.name),
      type.help.empty() ? "" : markdown_text(type.help) + ' ', markdown_text(sheet.traits),
      links.empty() ? "." : fmt::format(". Uses {}.", joined(links, ", ")),
      rows.empty() ? "" : "\n| | Name | Type | Unit | Meaning |\n|---|---|---|---|---|\n" + rows);
}

}  // namespace

std::string node_markdown(const std::vector<const NodeType*>& types) {
  std::map<std::string_view, std::vector<std::string>> families;
  std::map<std::string_view, const SignalType*> structs;
  std::string sections;
  for (const NodeType* type : types) {
    const std::size_t dot = type->name.find('.');
    families[type->name.substr(0, dot)].push_back(
        markdown_link(type->name.substr(dot + 1), type->name));
    const NodeSheet sheet = sheet_of(*type);
    sections += node_section(*type, sheet);
    for (const SignalType* signal : sheet.structs) {
      structs[signal->name] = signal;
    }
  }
  std::string page =
      "# Node reference\n\n"
      "`kinegraph nodes --markdown` writes this page from the nodes' own declarations, so change "
      "those and not the page.\n\n| Family | Types |\n|---|---|\n";
  for (const auto& [family, links] : families) {
    page += fmt::format("| {} | {} |\n", markdown_text(family), joined(links, ", "));
  }
  page += "\n## Nodes\n" + sections + (structs.empty() ? "" : "\n## Signal types\n");
  for (const auto& [name, signal] : structs) {
    page += fmt::format("\n### Signal {}\n\n| Field | Type | Unit | Meaning |\n|---|---|---|---|\n",
                        markdown_text(name));
    for (const TextRow& row : field_rows(*signal)) {
      page += markdown_row(row);
    }
  }
  return page;
}

}  // namespace kinegraph::cli
