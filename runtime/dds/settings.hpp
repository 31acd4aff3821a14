#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace kinegraph::dds {

/// An element of Cyclone's XML configuration.
struct Element {
  std::string name;
  std::vector<std::pair<std::string, std::string>> attributes;
  std::string text;
  std::vector<Element> children;

  /// Cyclone ignores case, and takes the start of a name for the whole.
  [[nodiscard]] bool is(std::string_view full_name) const;
  /// Empty if there is none.
  [[nodiscard]] std::string attribute(std::string_view full_name) const;
  [[nodiscard]] std::string xml() const;
};

/// The Domain elements that apply to `domain`, without their ids, from a value of CYCLONEDDS_URI:
/// files and pieces of XML with commas between them. Throws std::runtime_error with the place.
/// An empty `domain` becomes the first that they give by number, if any.
std::vector<Element> read_settings(const std::string& uri, std::optional<std::uint32_t>& domain);

}  // namespace kinegraph::dds
