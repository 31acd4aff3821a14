// Decodes one message to text such as "a=1 b.0=2.5".
#pragma once

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <string>
#include <vector>

#include "runtime/messages/decoder.hpp"
#include "tests/runtime/messages/payload.hpp"

namespace kgtest {

using Paths = std::vector<std::string>;

inline std::string decoded(const kinegraph::mcap::Channel& channel,
                           const kinegraph::mcap::Schema* schema, const std::string& payload,
                           const Paths& paths = {""}) {
  kinegraph::messages::FieldTree fields(100);
  std::vector<kinegraph::messages::FieldId> picks;
  for (const std::string& path : paths) {
    picks.push_back(fields.pick(path));
  }
  // Of its exact size, so that the sanitizer sees a read past the end.
  const std::vector<char> bytes(payload.begin(), payload.end());
  kinegraph::messages::Decoder().read(channel, schema, std::as_bytes(std::span(bytes)), fields);
  std::string text;
  for (const auto pick : picks) {
    for (const auto id : fields.contents(pick).numbers) {
      text += (text.empty() ? "" : " ") + fields.path(id) + "=" +
              std::visit([](auto value) { return fmt::format("{}", value); }, fields[id].value);
    }
  }
  return text;
}

inline std::string from_cdr(const std::string& text, const std::string& payload,
                            const Paths& paths = {""}, const std::string& name = "pkg/msg/Top") {
  const kinegraph::mcap::Schema schema{1, name, "ros2msg", text};
  return decoded({1, 1, "/t", "cdr", {}}, &schema, payload, paths);
}

inline std::string from_json(const std::string& payload, const Paths& paths = {""}) {
  return decoded({1, 0, "/t", "json", {}}, nullptr, payload, paths);
}

}  // namespace kgtest
