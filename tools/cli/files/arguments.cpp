#include "tools/cli/shared/arguments.hpp"

#include "tools/cli/files/commands.hpp"

namespace kinegraph::cli {
namespace {

Action declare_info(CLI::App& command) {
  const auto file = std::make_shared<std::string>();
  const auto json = std::make_shared<bool>();
  command.add_option("FILE", *file, "Any MCAP file")->required()->type_name("");
  command.add_flag("--json", *json, "Print one JSON object instead");
  command.footer("Exit status: 0 complete or cut short; 1 damaged; 2 it cannot be read.");
  return [file, json] { return info_command(*file, *json); };
}

Action declare_recover(CLI::App& command) {
  const auto recover = std::make_shared<RecoverArguments>();
  command.add_option("FILE", recover->file, "Any MCAP file. It is not changed")
      ->required()
      ->type_name("");
  CLI::Option* copy = add_text(command, "COPY", recover->output, "",
                               "The file to write (default NAME.recovered.mcap; - is standard "
                               "output)");
  add_text(command, "-o,--output", recover->output, "COPY", "The same, as a flag")->excludes(copy);
  command.add_flag("--overwrite", recover->overwrite, "Replace the copy if it exists");
  command.footer(
      "Exit status: 0 the copy is written, whatever was lost; 2 bad input; 3 writing failed.");
  return [recover] { return recover_command(*recover); };
}

const Command info_entry(30, "info", "Verify an MCAP file and summarise it", declare_info);
const Command recover_entry(31, "recover",
                            "Write an indexed copy of all that is sound in a cut or damaged MCAP "
                            "file",
                            declare_recover);

}  // namespace
}  // namespace kinegraph::cli
