#include <filesystem>

#include "tests/support/process.hpp"
#include "tests/support/small_graph.hpp"

TEST_CASE("an installed tree works after it has been moved") {
  const Desk desk;
  // Naming the one component spares the install_manifest.txt of a real installation.
  const Finished installed = desk.tool({KINEGRAPH_CMAKE, "--install", build_path(""), "--component",
                                        "Unspecified", "--prefix", desk.path("first")});
  REQUIRE_MESSAGE(installed.status == 0, installed.err);
  const std::string prefix = desk.path("moved here");
  std::filesystem::rename(desk.path("first"), prefix);

  const bool has_page = std::filesystem::exists(build_path("share/kinegraph/inspector/index.html"));
  const Finished tried =
      desk.tool({"env", has_page ? "KINEGRAPH_NO_PAGE=" : "KINEGRAPH_NO_PAGE=1", "bash",
                 source_path("tests/tools/packaging/try_installed.sh"), prefix});
  CHECK_MESSAGE(tried.status == 0, tried.out, tried.err);

  // Nothing may lead back to where it was built.
  for (const std::string& place : {source_path("runtime"), build_path("lib"), desk.path("first")}) {
    CHECK(desk.tool({"grep", "-rIlF", place, prefix}).out == "");
  }
  CHECK(!contains(desk.tool({"readelf", "-d", prefix + "/lib/libkinegraph.so"}).out, "RUNPATH"));
  for (const char* file :
       {"share/man/man1/kinegraph.1", "share/bash-completion/completions/kinegraph",
        "share/doc/kinegraph/docs/install.md", "share/kinegraph/examples/kinegraph.service"}) {
    CHECK_MESSAGE(!read_file(prefix + '/' + file).empty(), file);
  }
}

TEST_CASE("the example service neither arms nor restarts") {
  const std::string unit = read_file(source_path("tools/packaging/kinegraph.service"));
  const std::size_t start = unit.find("\nExecStart=");
  CHECK(!contains(unit.substr(start, unit.find('\n', start + 1) - start), "--arm"));
  CHECK(contains(unit, "\nRestart=no\n"));
}
