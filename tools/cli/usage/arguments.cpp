#include "tools/cli/shared/arguments.hpp"

#include "tools/cli/usage/usage.hpp"

namespace kinegraph::cli {
namespace {

/// What is in no group is hidden.
CommandUsage usage_of(const CLI::App& app) {
  CommandUsage usage{app.get_name(), app.get_description(), app.get_footer(), {}, {}};
  for (const CLI::Option* option : app.get_options()) {
    if (option->get_group().empty()) {
      continue;
    }
    OptionUsage& added = usage.options.emplace_back();
    for (const std::string& name : option->get_snames()) {
      added.names.push_back("-" + name);
    }
    for (const std::string& name : option->get_lnames()) {
      added.names.push_back("--" + name);
    }
    if (option->get_items_expected_max() > 0) {
      added.value = added.names.empty() ? option->get_name() : option->get_type_name();
    }
    added.help = option->get_description();
    added.group = option->get_group();
    added.required = option->get_required();
    added.repeats = option->get_trigger_on_parse() || option->get_items_expected_max() > 1;
  }
  for (const CLI::App* command : app.get_subcommands({})) {
    if (!command->get_group().empty()) {
      usage.commands.push_back(usage_of(*command));
    }
  }
  return usage;
}

Action declare_completion(CLI::App& command) {
  const auto shell = std::make_shared<std::string>();
  command.add_option("SHELL", *shell, "bash, zsh or fish")
      ->required()
      ->check(CLI::IsMember({"bash", "zsh", "fish"}).description(""))
      ->type_name("");
  command.footer("Example:\n  source <(kinegraph completion bash)");
  return [shell, &command] {
    const auto write = *shell == "bash"  ? bash_completion
                       : *shell == "zsh" ? zsh_completion
                                         : fish_completion;
    std::fputs(write(usage_of(*command.get_parent())).c_str(), stdout);
    return 0;
  };
}

Action declare_man(CLI::App& command) {
  command.footer("Example:\n  kinegraph man | man -l -");
  return [&command] {
    std::fputs(man_page(usage_of(*command.get_parent()), KINEGRAPH_VERSION).c_str(), stdout);
    return 0;
  };
}

const Command completion_entry(70, "completion",
                               "Print a script that completes this command in a shell",
                               declare_completion);
const Command man_entry(71, "man", "Print the man page", declare_man);

}  // namespace
}  // namespace kinegraph::cli
