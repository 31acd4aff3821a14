#include "runtime/dds/settings.hpp"

#include <dds/ddsrt/environ.h>
#include <dds/ddsrt/heap.h>
#include <dds/ddsrt/xmlparser.h>
#include <strings.h>
#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <system_error>

namespace kinegraph::dds {
namespace {

constexpr std::size_t deepest = 32;

bool abbreviates(std::string_view name, std::string_view full) {
  return !name.empty() && name.size() <= full.size() &&
         strncasecmp(name.data(), full.data(), name.size()) == 0;
}

std::string escaped(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    switch (letter) {
      case '<':
        result += "&lt;";
        break;
      case '>':
        result += "&gt;";
        break;
      case '&':
        result += "&amp;";
        break;
      case '"':
        result += "&quot;";
        break;
      default:
        result += letter;
    }
  }
  return result;
}

/// Builds a tree with Cyclone's own parser, so that both read the same from a text.
struct Tree {
  std::uint32_t domain;
  std::vector<Element> open{1};
  std::string error{};

  /// Replaces ${NAME}, as Cyclone would.
  [[nodiscard]] std::string expanded(const char* text) const {
    const std::unique_ptr<char, void (*)(void*)> result(ddsrt_expand_envvars(text, domain),
                                                        ddsrt_free);
    return result ? result.get() : text;
  }
  static Tree& of(void* self) { return *static_cast<Tree*>(self); }
};

constexpr ddsrt_xmlp_callbacks tree_builder{
    .elem_open =
        [](void* self, uintptr_t, uintptr_t*, const char* name, int) {
          Tree::of(self).open.emplace_back().name = name;
          return Tree::of(self).open.size() > deepest ? -1 : 0;
        },
    .attr =
        [](void* self, uintptr_t, const char* name, const char* value, int) {
          Tree::of(self).open.back().attributes.emplace_back(name, Tree::of(self).expanded(value));
          return 0;
        },
    .elem_data =
        [](void* self, uintptr_t, const char* text, int) {
          Tree::of(self).open.back().text += Tree::of(self).expanded(text);
          return 0;
        },
    .elem_close =
        [](void* self, uintptr_t, int) {
          auto& open = Tree::of(self).open;
          open[open.size() - 2].children.push_back(std::move(open.back()));
          open.pop_back();
          return 0;
        },
    .error =
        [](void* self, const char* message, int line) {
          Tree::of(self).error = "line " + std::to_string(line) + ": " + message;
        }};

using Parser = std::unique_ptr<ddsrt_xmlp_state, void (*)(ddsrt_xmlp_state*)>;

void parse_all(const Parser& parser, const Tree& tree, const std::string& place) {
  if (ddsrt_xmlp_parse(parser.get()) < 0) {
    throw std::runtime_error(place + " is not valid XML: " + tree.error);
  }
}

/// Returns how much of the text the first piece of XML takes.
std::size_t parse_piece(const char* text, Tree& tree) {
  const Parser parser(ddsrt_xmlp_new_string(text, &tree, &tree_builder), ddsrt_xmlp_free);
  ddsrt_xmlp_set_options(parser.get(),
                         DDSRT_XMLP_ANONYMOUS_CLOSE_TAG | DDSRT_XMLP_MISSING_CLOSE_AS_EOF);
  parse_all(parser, tree, "CYCLONEDDS_URI");
  return ddsrt_xmlp_get_bufpos(parser.get());
}

void parse_file(std::string path, Tree& tree) {
  if (path.starts_with("file://")) {
    path.erase(0, 7);
  }
  const std::string place = "\"" + path + "\", which CYCLONEDDS_URI names,";
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "re"), std::fclose);
  if (!file || std::filesystem::is_directory(path)) {
    throw std::system_error(file ? EISDIR : errno, std::generic_category(),
                            place + " cannot be read");
  }
  const Parser parser(ddsrt_xmlp_new_file(file.get(), &tree, &tree_builder), ddsrt_xmlp_free);
  parse_all(parser, tree, place);
}

/// Takes out the id, which is an attribute or, in old files, an element.
std::string take_id(Element& section) {
  std::string id = section.attribute("Id");
  std::erase_if(section.attributes, [](const auto& pair) { return abbreviates(pair.first, "Id"); });
  std::erase_if(section.children, [&](const Element& child) {
    if (child.is("Id")) {
      id = child.text;
    }
    return child.is("Id");
  });
  return id;
}

bool applies(const std::string& id, std::optional<std::uint32_t>& domain) {
  if (id.empty() || strcasecmp(id.c_str(), "any") == 0) {
    return true;
  }
  if (id.size() > 9 || id.find_first_not_of("0123456789") != std::string::npos) {
    throw std::runtime_error("CYCLONEDDS_URI has a Domain whose id is \"" + id +
                             R"(": write a number or "any")");
  }
  domain = domain.value_or(std::stoul(id));
  return std::stoul(id) == *domain;
}

/// The CycloneDDS and Domain elements may each be left out.
void collect(Element& parent, std::optional<std::uint32_t>& domain,
             std::vector<Element>& sections) {
  Element bare;
  bool wanted = true;
  for (Element& child : parent.children) {
    if (child.is("CycloneDDS") && child.name.size() > 1) {
      collect(child, domain, sections);
    } else if (child.is("Domain") && child.name.size() > 1) {
      const bool only_an_id = child.children.size() == 1 && child.children[0].is("Id");
      const bool ours = applies(take_id(child), domain);
      if (only_an_id) {
        wanted = ours;
      } else if (ours) {
        sections.push_back(std::move(child));
      }
    } else {
      bare.children.push_back(std::move(child));
    }
  }
  if (wanted && !bare.children.empty()) {
    bare.name = "Domain";
    sections.push_back(std::move(bare));
  }
}

}  // namespace

bool Element::is(std::string_view full_name) const { return abbreviates(name, full_name); }

std::string Element::attribute(std::string_view full_name) const {
  const auto found = std::find_if(attributes.begin(), attributes.end(), [&](const auto& pair) {
    return abbreviates(pair.first, full_name);
  });
  return found == attributes.end() ? "" : found->second;
}

std::string Element::xml() const {
  std::string result = "<" + name;
  for (const auto& [key, value] : attributes) {
    result += " " + key + "=\"" + escaped(value) + "\"";
  }
  result += ">" + escaped(text);
  for (const Element& child : children) {
    result += child.xml();
  }
  return result + "</" + name + ">";
}

std::vector<Element> read_settings(const std::string& uri, std::optional<std::uint32_t>& domain) {
  std::vector<Element> sections;
  std::size_t at = 0;
  while ((at = uri.find_first_not_of(", \t\r\n", at)) != std::string::npos) {
    Tree tree{domain.value_or(0)};
    if (uri[at] == '<') {
      at += std::max<std::size_t>(1, parse_piece(&uri[at], tree));
    } else {
      const std::size_t end = std::min(uri.find(',', at), uri.size());
      parse_file(uri.substr(at, end - at), tree);
      at = end;
    }
    collect(tree.open.front(), domain, sections);
  }
  return sections;
}

}  // namespace kinegraph::dds
