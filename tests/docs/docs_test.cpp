// The manual's examples and links. One page alone: docs_test --subcase=docs/tutorial.md
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "tests/docs/examples.hpp"
#include "tests/docs/links.hpp"
#include "tests/support/process.hpp"

namespace docs {
namespace {

namespace fs = std::filesystem;

Lines all_pages() {
  Lines pages{"README.md"};
  for (const auto& entry : fs::recursive_directory_iterator(kgtest::source_path("docs"))) {
    if (entry.path().extension() == ".md") {
      pages.push_back("docs" / entry.path().lexically_relative(kgtest::source_path("docs")));
    }
  }
  std::sort(pages.begin(), pages.end());
  return pages;
}

std::string problems_of(const std::string& name, const std::string& file,
                        const kgtest::TempDir& folder) {
  const Page page = read_page(name, kgtest::read_file(file));
  std::string text;
  for (const Lines& some : {page.problems, broken_links(page, file), run_examples(page, folder)}) {
    for (const std::string& problem : some) {
      text += problem + '\n';
    }
  }
  return text;
}

}  // namespace

TEST_CASE("every page's examples work, and its links lead somewhere") {
  static const Lines pages = all_pages();
  REQUIRE(pages.size() > 40);
  for (const std::string& name : pages) {
    SUBCASE(name.c_str()) {
      const kgtest::TempDir folder;
      const std::string problems = problems_of(name, kgtest::source_path(name), folder);
      CHECK_MESSAGE(problems.empty(), problems);
      if (name == "docs/tutorial.md") {
        for (const std::string file : {"cartpole.xml", "controller.json", "sim.json"}) {
          INFO("the reader must end with the shipped ", file);
          CHECK(kgtest::read_file(folder.path("cartpole/" + file)) ==
                kgtest::read_file(kgtest::source_path("graphs/cartpole/" + file)));
        }
      }
    }
  }
}

TEST_CASE("each kind of mistake on a page is found") {
  const auto sh = [](const char* command) { return fmt::format("```sh\n{}\n```\n", command); };
  const std::string vet = "<!-- example: vet: slow -->\n";
  const std::string graph = R"({"kinegraph": 1, "rate": 1, "duration": 1, "nodes": {"a": {
      "type": "source.step"}}, "checks": [{"signal": "a.out", "max": 0}]})";
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"[a](gone.md)", "no file for gone.md"},
      {"# A `b`.c\n[a](#a-bc) [a](page.md#a-b)", "page.md:2: there is no heading for page.md#a-b"},
      {"<!-- example: skip -->\n" + sh("true"), "a mark is"},
      {"<!-- example: output -->\nText", "has no block"},
      {"\n" + sh("kinegraph walk\ntrue"), "page.md:2: status 2"},
      {sh("kinegraph nodes math.add  # exits 1"), "the page says 1"},
      {sh("uname"), "command not found"},
      {sh("kinegraph inspect --prot 1"), "no flag --prot"},
      {sh("kinegraph run graphs/gone.json --inspect"), "gone.json"},
      {sh("kinegraph rehearse graphs/crane --rig-set mishup=stop"), "mishup"},
      {vet + sh("kinegraph sweep graphs/examples/pi_loop.json --vary pid.kq=1,2"), "kq"},
      {sh("echo one two") + "<!-- example: output -->\n```\none …\n… three\n```",
       "\"… three\" is not"},
      {"```json\n" + graph + "\n```", "FAIL"},
      {"<!-- example: vet a.csv: yours -->\n```json\n{\"kinegraph\": 1, \"nods\": {}}\n```",
       "nods"},
      {"```cpp\n#include <cstddef>\nstd::size n;\n```", "error"},
  };
  for (const auto& [text, complaint] : mistakes) {
    const kgtest::TempDir folder;
    const std::string problems = problems_of("page.md", folder.write("page.md", text), folder);
    CHECK_MESSAGE(kgtest::contains(problems, complaint), text, problems);
  }
}

}  // namespace docs
