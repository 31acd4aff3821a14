#include <sstream>

#include "tests/support/process.hpp"
#include "tests/support/small_graph.hpp"

namespace {

/// What bash offers for the last of these words.
std::string completions(const Desk& desk, const Words& words) {
  Words command{"bash", "-c", R"(source "$1"; shift; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
      compopt() { echo -n files; }
      _kinegraph "$1" "${@: -1}" "${@: -2:1}"; echo -n "${COMPREPLY[*]}")",
                "bash", build_path("share/bash-completion/completions/kinegraph")};
  for (const std::string& word : kinegraph_with(words)) {
    command.push_back(word);
  }
  return desk.tool(command).out;
}

/// The first word of each entry of --help that follows the heading.
Words help_entries(const std::string& help, std::string_view heading) {
  std::istringstream lines(help.substr(help.find(heading)));
  Words entries;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("  ") && line.size() > 2 && line[2] != ' ') {
      entries.push_back(line.substr(2, line.find(' ', 2) - 2));
    }
  }
  return entries;
}

}  // namespace

TEST_CASE("bash completes commands, flags, files and node types") {
  const Desk desk;
  CHECK(completions(desk, {"swe"}) == "sweep");
  CHECK(completions(desk, {"--v"}) == "--version");
  CHECK(completions(desk, {"run", "g.json", "--see"}) == "--seed");
  CHECK(completions(desk, {"run", "gr"}) == "files");
  CHECK(completions(desk, {"run", "g.json", "--csv", ""}) == "files");
  CHECK(completions(desk, {"run", "g.json", "--seed", ""}) == "");
  CHECK(completions(desk, {"nodes", "control.pi"}) == "control.pid");
  CHECK(completions(desk, {"completion", "z"}) == "zsh");
  CHECK(desk.run({"completion", "csh"}).status == 2);
}

TEST_CASE("the man page, each shell's script and the manual have what --help has") {
  const Desk desk;
  std::string man = desk.run({"man"}).out;
  std::erase(man, '\\');
  const std::string zsh = desk.run({"completion", "zsh"}).out;
  const std::string fish = desk.run({"completion", "fish"}).out;
  const std::string manual = read_file(source_path("docs/command-line.md"));
  int flags = 0;
  for (const std::string& command : help_entries(desk.run({"--help"}).out, "Subcommands:")) {
    INFO(command);
    CHECK(contains(manual, '`' + command));
    const std::size_t start = man.find(".SS kinegraph " + command);
    const std::string section = man.substr(start, man.find("\n.S", start) - start);
    const std::string offered = completions(desk, {command, "--"});
    for (const std::string& flag : help_entries(desk.run({command, "--help"}).out, "Options:")) {
      if (flag.starts_with("--")) {
        INFO(flag);
        ++flags;
        CHECK(contains(section, flag));
        CHECK(contains(offered, flag));
        CHECK(contains(zsh, flag + '['));
        CHECK(contains(fish, fmt::format("'__kinegraph_is {}' -l {} ", command, flag.substr(2))));
      }
    }
  }
  CHECK(flags > 60);
  CHECK(!contains(man + zsh + fish, "for-inspector"));
}

// A build that left plugins out has only a part of it.
TEST_CASE("the node reference is current") {
  const Desk desk;
  const Finished made =
      desk.run({"nodes", "--markdown"}, [] { unsetenv("KINEGRAPH_PLUGIN_PATH"); });
  const std::string page = read_file(source_path("docs/node-reference.md"));
  INFO("to mend it: build/bin/kinegraph nodes --markdown > docs/node-reference.md");
  REQUIRE(contains(made.out, "\n### control.pid\n"));
  for (std::size_t at = 0; (at = made.out.find("\n### ", at + 1)) != std::string::npos;) {
    const std::string section = made.out.substr(at, made.out.find("\n##", at + 1) - at);
    CHECK_MESSAGE(contains(page, section), section);
  }
  CHECK((KINEGRAPH_HAS_LEFT_OUT || page == made.out));
}

TEST_CASE("the node reference keeps a plugin's words from being Markdown") {
  const std::string page = Desk().run({"nodes", "math.multiply", "--markdown"}).out;
  CHECK(contains(page, R"(a \* b)"));
}
