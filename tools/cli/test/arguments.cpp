#include "tools/cli/shared/arguments.hpp"

#include "tools/cli/test/test_command.hpp"

namespace kinegraph::cli {
namespace {

Action declare_test(CLI::App& command) {
  const auto test = std::make_shared<TestArguments>();
  command
      .add_option("PATH", test->paths,
                  "Graphs, recordings, and folders to search for *.json and *.mcap")
      ->required()
      ->type_name("");
  add_text(command, "--junit", test->junit, "FILE", "Write the results as JUnit XML");
  add_text(command, "--tolerance", test->tolerance, "X",
           "Let a replay stray this far from its recording (default: not by a bit)");
  add_plugins(command, test->plugins);
  command
      .add_option("--threads", test->threads,
                  "Run up to N tests at once (default: one for each core)")
      ->check(CLI::Range(1, 1024).description(""))
      ->type_name("N");
  command.footer(
      "Example:\n  kinegraph test graphs --junit results.xml\n\n"
      "A graph with a device is never run.\n"
      "Exit status: 0 all passed; 1 a check failed, a replay differs or a file is broken; 2 bad\n"
      "input, nothing ran; 3 a run faulted, or the tests were stopped or could not write.");
  return [test] { return test_command(*test); };
}

const Command test_entry(40, "test", "Run every graph with checks, and replay every recording",
                         declare_test);

}  // namespace
}  // namespace kinegraph::cli
