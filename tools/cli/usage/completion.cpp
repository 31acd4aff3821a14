#include <fmt/format.h>

#include <algorithm>

#include "tools/cli/usage/usage.hpp"

namespace kinegraph::cli {
namespace {

/// What a value can be, told from its name.
struct Offer {
  enum class Kind { nothing, files, node_types, words };

  Kind kind = Kind::nothing;
  std::string words{};  // with spaces between
};

Offer offer_for(std::string value) {
  if (value == "TYPE") {
    return {Offer::Kind::node_types};
  }
  if (value == "SHELL") {
    return {Offer::Kind::words, "bash zsh fish"};
  }
  for (const char* file : {"FILE", "PATH", "GRAPH", "FOLDER", "COPY"}) {
    if (value.find(file) != std::string::npos) {
      return {Offer::Kind::files};
    }
  }
  if (value.find('|') != std::string::npos) {
    std::replace(value.begin(), value.end(), '|', ' ');
    return {Offer::Kind::words, value};
  }
  return {};
}

/// After the program, a pipeline that prints the node types.
constexpr const char* list_types = R"(nodes 2>/dev/null | sed -n "s/^  \([^ ]*\).*/\1/p")";

std::string first_sentence(const std::string& help) { return help.substr(0, help.find(". ")); }

std::string with_backslashes(std::string_view text, std::string_view special) {
  std::string result;
  for (const char c : text) {
    result += special.find(c) != std::string_view::npos ? std::string{'\\', c} : std::string{c};
  }
  return result;
}

std::string zsh_quoted(std::string_view text) {
  std::string result;
  for (const char c : text) {
    result += c == '\'' ? R"('\'')" : std::string{c};
  }
  return "'" + result + "'";
}

std::string bash_reply(const Offer& offer) {
  switch (offer.kind) {
    case Offer::Kind::files:
      return "compopt -o default 2>/dev/null";
    case Offer::Kind::node_types:
      return fmt::format(R"sh(words=$("${{1/#\~/$HOME}}" {}))sh", list_types);
    default:
      return fmt::format("words='{}'", offer.words);
  }
}

/// The arms of a `case` over "PREVIOUS CURRENT".
std::string bash_arms(const CommandUsage& command) {
  std::string arms;
  std::vector<std::string> flags;
  Offer positional;
  for (const OptionUsage& option : command.options) {
    flags.insert(flags.end(), option.names.begin(), option.names.end());
    if (option.names.empty()) {
      positional = offer_for(option.value);
    } else if (!option.value.empty()) {
      arms += fmt::format("        '{} '*) {} ;;\n", fmt::join(option.names, " '* | '"),
                          bash_reply(offer_for(option.value)));
    }
  }
  for (const CommandUsage& inner : command.commands) {
    positional.words += (positional.words.empty() ? "" : " ") + inner.name;
  }
  return fmt::format(
      "      case \"$previous $current\" in\n{}        *' -'*) words='{}' ;;\n        *) {} ;;\n"
      "      esac ;;\n",
      arms, fmt::join(flags, " "), bash_reply(positional));
}

std::string zsh_action(const Offer& offer) {
  switch (offer.kind) {
    case Offer::Kind::files:
      return "_files";
    case Offer::Kind::node_types:
      return "_kinegraph_types";
    case Offer::Kind::words:
      return "(" + offer.words + ")";
    default:
      return " ";
  }
}

/// Arguments for `_arguments`.
std::string zsh_specs(const CommandUsage& command) {
  std::string specs;
  for (const OptionUsage& option : command.options) {
    const std::string value = option.value.empty()
                                  ? ""
                                  : fmt::format(":{}:{}", with_backslashes(option.value, ":"),
                                                zsh_action(offer_for(option.value)));
    const std::string repeats = option.repeats ? "*" : "";
    if (option.names.empty()) {
      specs += " \\\n      " + zsh_quoted(repeats + value);
    }
    for (const std::string& name : option.names) {
      specs += " \\\n      " + zsh_quoted(fmt::format(
                                   "{}{}[{}]{}", repeats, name,
                                   with_backslashes(first_sentence(option.help), "[]\\`$"), value));
    }
  }
  return specs;
}

std::string fish_lines(const CommandUsage& command, const std::string& condition) {
  std::string lines;
  for (const OptionUsage& option : command.options) {
    lines += fmt::format("complete -c kinegraph -n '{}'", condition);
    for (const std::string& name : option.names) {
      lines += name.starts_with("--") ? " -l " + name.substr(2) : " -s " + name.substr(1);
    }
    const Offer offer = offer_for(option.value);
    lines += option.names.empty() || option.value.empty() ? "" : " -r";
    lines += offer.kind == Offer::Kind::files ? " -F" : " -f";
    lines += offer.kind == Offer::Kind::node_types ? " -a '(__kinegraph_types)'" : "";
    lines += offer.words.empty() ? "" : " -a '" + offer.words + "'";
    lines += option.names.empty()
                 ? "\n"
                 : fmt::format(" -d '{}'\n", with_backslashes(first_sentence(option.help), "\\'"));
  }
  return lines;
}

}  // namespace

std::string bash_completion(const CommandUsage& program) {
  std::string arms = "    '')\n" + bash_arms(program);
  for (const CommandUsage& command : program.commands) {
    arms += fmt::format("    {})\n{}", command.name, bash_arms(command));
  }
  return fmt::format(R"sh(# Written by `kinegraph completion bash`.
_kinegraph() {{
  local current=$2 previous=$3 command='' words=''
  ((COMP_CWORD < 2)) || command=${{COMP_WORDS[1]}}
  case $command in
{}  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}
complete -F _kinegraph kinegraph
)sh",
                     arms);
}

std::string zsh_completion(const CommandUsage& program) {
  std::string commands;
  std::string arms;
  for (const CommandUsage& command : program.commands) {
    commands += "\n    " + zsh_quoted(command.name + ':' + command.help);
    arms += fmt::format("    {}) _arguments{} ;;\n", command.name, zsh_specs(command));
  }
  return fmt::format(R"sh(#compdef kinegraph
# Written by `kinegraph completion zsh`.
_kinegraph_types() {{
  compadd -- $(${{~program}} {})
}}
_kinegraph() {{
  local program=$words[1]
  local -a commands=({})
  if [[ $CURRENT == 2 && $PREFIX == -* ]]; then
    _arguments{}
    return
  elif ((CURRENT == 2)); then
    _describe command commands
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
{}  esac
}}
if [[ $funcstack[1] == _kinegraph ]]; then _kinegraph "$@"; else compdef _kinegraph kinegraph; fi
)sh",
                     list_types, commands, zsh_specs(program), arms);
}

std::string fish_completion(const CommandUsage& program) {
  std::string script = fmt::format(R"sh(# Written by `kinegraph completion fish`.
function __kinegraph_types
  set -l program (commandline -opc)[1]
  $program {}
end
function __kinegraph_is
  set -l words (commandline -opc)
  test "$words[2]" = "$argv[1]"
end
complete -c kinegraph -f
{})sh",
                                   list_types, fish_lines(program, "__kinegraph_is"));
  for (const CommandUsage& command : program.commands) {
    script += fmt::format("complete -c kinegraph -n __kinegraph_is -a {} -d '{}'\n{}", command.name,
                          with_backslashes(command.help, "\\'"),
                          fish_lines(command, "__kinegraph_is " + command.name));
  }
  return script;
}

}  // namespace kinegraph::cli
