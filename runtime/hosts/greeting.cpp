#include "runtime/hosts/greeting.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace kinegraph::hosts {
namespace {

constexpr std::size_t most_prints = 4096;

std::array<char, 64> label(std::string_view text) {
  std::array<char, 64> made{};
  text.copy(made.data(), made.size() - 1);
  return made;
}

std::string_view text_in(const std::array<char, 64>& label) {
  return {label.begin(), std::find(label.begin(), label.end(), '\0')};
}

}  // namespace

std::size_t Greeting::room() const {
  return sizeof(Hello) + std::min(roster_.prints.size(), most_prints) * sizeof(std::uint32_t);
}

std::byte* Greeting::write(std::byte* at, bool answers) const {
  const std::string_view path = model_.path;
  at = put(at, Hello{model_.seed, answers ? 1U : 0U, label(model_.host),
                     label(path.substr(path.rfind('/') + 1))});
  for (std::size_t i = 0; i < std::min(roster_.prints.size(), most_prints); ++i) {
    at = put(at, roster_.prints[i]);
  }
  return at;
}

std::optional<Stranger> Greeting::read(const Head& head, MessageReader& message) const {
  const auto hello = message.take<Hello>();
  if (!message.good) {
    return std::nullopt;
  }
  Stranger stranger{hello.answers != 0,
                    std::any_of(model_.hosts.begin(), model_.hosts.end(),
                                [&](std::string_view name) { return label(name) == hello.host; })};
  const auto say = [&](std::string_view what, auto... values) {
    char* const text = stranger.text.data();
    char* const rest = fmt::format_to_n(text, 100, "host \"{}\" ", text_in(hello.host)).out;
    fmt::format_to_n(rest, stranger.text.size() - 101, fmt::runtime(what), values...);
    return stranger;
  };
  if (head.version != protocol) {
    return say("runs a kinegraph with protocol {}, and this one has {}", head.version, protocol);
  }
  if (hello.seed != model_.seed) {
    return say("has seed {}, and this host has seed {}", hello.seed, model_.seed);
  }
  for (std::size_t i = 0; i < std::min(roster_.prints.size(), most_prints); ++i) {
    if (message.take<std::uint32_t>() != roster_.prints[i]) {
      return say("runs a different graph ({}), first at node \"{}\"", text_in(hello.file),
                 model_.flat.nodes[i].path);
    }
  }
  return say("runs a different graph ({}): compare its nodes, outputs, checks and duration",
             text_in(hello.file));
}

}  // namespace kinegraph::hosts
