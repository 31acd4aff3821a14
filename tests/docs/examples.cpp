#include "tests/docs/examples.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <string_view>

#include "tests/support/process.hpp"

namespace docs {
namespace {

using kgtest::contains;

std::string in_quotes(const std::string& word) {
  std::string text = "'";
  for (const char c : word) {
    text += c == '\'' ? std::string("'\\''") : std::string(1, c);
  }
  return text + "'";
}

bool is_shell(const Block& block) { return block.language == "sh" || block.language == "bash"; }

bool is_graph(const Block& block) {
  return block.language == "json" && contains(block.text, "\"kinegraph\":");
}

bool is_program(const Block& block) {
  return block.language == "cpp" && block.text.starts_with("#include");
}

/// A command whose comment says "exits N" must do so.
std::string with_statuses(const std::string& text) {
  constexpr std::string_view key = "# exits ";
  std::string script;
  std::string command;
  for (const std::string& line : lines_of(text)) {
    command += line + '\n';
    if (line.ends_with('\\')) {
      continue;
    }
    const std::size_t at = line.find(key);
    script += at == std::string::npos
                  ? command
                  : fmt::format("DOCS_STATUS={} status=0; {{ {}}} || status=$?; expect_status\n",
                                line[at + key.size()], command);
    command.clear();
  }
  return script;
}

/// The functions are those of reader.sh. Each block's text lies in `notes`, named by its line.
std::string script_of(const Page& page, const kgtest::TempDir& notes) {
  std::string script;
  std::string at_end;
  for (const Block& block : page.blocks) {
    const std::string text = in_quotes(notes.write(std::to_string(block.line), block.text));
    const auto section = [&](const std::string& commands) {
      return fmt::format("begin {} {} {}\n{}\n", block.line, in_quotes(block.mark.verb),
                         in_quotes(fmt::format("{}", fmt::join(block.mark.words, " "))), commands);
    };
    if (block.mark.verb == "skip") {
      continue;
    }
    if (is_program(block)) {
      at_end += section("compile " + text);
    }
    if (block.mark.verb == "file") {
      script +=
          section(fmt::format("save {} {}\nsaved[{}]=$PWD/{}", text, in_quotes(block.mark.words[0]),
                              block.line, in_quotes(block.mark.words[0])));
      // It may name files that are further down.
      at_end += is_graph(block)
                    ? section(fmt::format("kinegraph check \"${{saved[{}]}}\"", block.line))
                    : "";
    } else if (is_shell(block)) {
      script += section(with_statuses(block.text));
    } else if (is_graph(block)) {
      script += section(fmt::format("save {} example.json\nkinegraph {} example.json", text,
                                    contains(block.text, "\"checks\"") ? "run" : "check"));
    }
  }
  return script.empty() && at_end.empty() ? "" : script + "begin end '' ''\n" + at_end;
}

/// Runs of spaces count as one, and "…" stands for any text.
bool matches(const std::string& line, const std::string& pattern) {
  constexpr std::string_view any = "…";
  const auto squeezed = [](const std::string& text) {
    return fmt::format("\n{}\n", fmt::join(words_of(text), " "));
  };
  const std::string text = squeezed(line);
  const std::string wanted = squeezed(pattern);
  std::size_t at = 0;
  for (std::size_t from = 0; from < wanted.size();) {
    const std::size_t to = std::min(wanted.find(any, from), wanted.size());
    at = text.find(wanted.substr(from, to - from), at);
    if (at == std::string::npos) {
      return false;
    }
    at += to - from;
    from = to + any.size();
  }
  return true;
}

std::string output_of(const kgtest::TempDir& notes, const std::string& line) {
  const std::string path = notes.path(line + ".out");
  return std::filesystem::exists(path) ? kgtest::read_file(path) : "";
}

Lines wrong_outputs(const Page& page, const kgtest::TempDir& notes) {
  Lines problems;
  std::string output;
  for (const Block& block : page.blocks) {
    if (is_shell(block)) {
      output = output_of(notes, std::to_string(block.line));
    }
    const Lines printed = lines_of(output);
    for (const std::string& wanted : block.mark.verb == "output" ? lines_of(block.text) : Lines{}) {
      if (!wanted.empty() && std::none_of(printed.begin(), printed.end(), [&](const auto& line) {
            return matches(line, wanted);
          })) {
        problems.push_back(
            fmt::format("{}\"{}\" is not in:\n{}", page.at(block.line), wanted, output));
      }
    }
  }
  return problems;
}

}  // namespace

Lines run_examples(const Page& page, const kgtest::TempDir& folder) {
  const kgtest::TempDir notes;
  const std::string script = script_of(page, notes);
  if (!script.empty()) {
    notes.write("page.sh", script);
    const kgtest::Finished finished =
        kgtest::Process({"timeout", "200", "bash", kgtest::source_path("tests/docs/reader.sh"),
                         notes.path(), kgtest::kinegraph_with({}).front(), KINEGRAPH_CXX},
                        folder.path())
            .wait();
    if (finished.status != 0) {
      const std::string line = finished.out.empty() ? "0" : lines_of(finished.out).back();
      return {fmt::format("{}:{}: status {} after:\n{}{}", page.name, line, finished.status,
                          output_of(notes, line), finished.err)};
    }
  }
  return wrong_outputs(page, notes);
}

}  // namespace docs
