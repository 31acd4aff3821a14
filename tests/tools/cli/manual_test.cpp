// The manual's examples, taken from its pages.
#include "tests/support/process.hpp"
#include "tests/support/small_graph.hpp"

namespace {

Words code_blocks(const char* page, std::string_view language) {
  const std::string text = read_file(source_path(page));
  const std::string opener = fmt::format("```{}\n", language);
  Words blocks;
  for (std::size_t at = 0; (at = text.find(opener, at)) != std::string::npos;) {
    at += opener.size();
    blocks.push_back(text.substr(at, text.find("```", at) - at));
  }
  return blocks;
}

}  // namespace

TEST_CASE("the manual's nodes build with the compiler alone, and run") {
  const Desk desk;
  std::string source;
  for (const std::string& block : code_blocks("docs/writing-a-node.md", "cpp")) {
    source += block;
  }
  desk.write("my_nodes.cpp", source);
  const Finished built =
      desk.tool({KINEGRAPH_CXX, "-std=c++20", "-ffp-contract=off", "-fPIC", "-shared", "-I",
                 source_path("runtime/include"), "my_nodes.cpp", "-o", "my_nodes.so"});
  INFO(built.err);
  REQUIRE(built.status == 0);
  const Finished ran =
      desk.run({"run", desk.write("g.json", code_blocks("docs/writing-a-node.md", "json").at(0))});
  INFO(ran.err, ran.out);
  CHECK(ran.status == 0);
  CHECK(contains(ran.out, "1 of 1 passed"));
  CHECK(contains(desk.run({"nodes", "my", "--plugin", "my_nodes.so"}).out, "my.moving_average"));
}

TEST_CASE("the compiler refuses a node that would lose its state or its safety") {
  const Desk desk;
  desk.write("bad.cpp", R"(#include <kinegraph/node.hpp>
      struct Copies { struct State { int n; }; void step(State) const {} };
      KINEGRAPH_NODE(Copies, "bad.copies");
      struct Hides { int n; void step() { ++n; } };
      KINEGRAPH_NODE(Hides, "bad.hides");
      struct Both { void step() {} };
      KINEGRAPH_NODE(Both, "bad.both", kg::actuator, kg::source);)");
  const std::string errors = desk.tool({KINEGRAPH_CXX, "-std=c++20", "-fsyntax-only", "-I",
                                        source_path("runtime/include"), "bad.cpp"})
                                 .err;
  for (const char* cause :
       {"take the State by reference", "are const in a pure node", "a node has one kind"}) {
    CHECK(contains(errors, cause));
  }
}
