#include <filesystem>

#include "tests/support/process.hpp"
#include "tests/support/small_graph.hpp"

TEST_CASE("a project that the build tree makes builds against it, in any build folder") {
  const Desk desk;
  desk.write("my work/keep", "");
  REQUIRE(desk.run({"new", "my work/test/"}).status == 0);
  const Finished built =
      desk.tool({"sh", "-ec", R"(cmake -S "my work/test" -B out -G Ninja -DCMAKE_BUILD_TYPE=None
                       cmake --build out; ctest --test-dir out --output-on-failure)"});
  INFO(built.out, built.err);
  CHECK(built.status == 0);
  CHECK(contains(built.out, "0 tests failed out of 2"));
}

TEST_CASE("new refuses a bad name, and makes nothing") {
  const Desk desk;
  const std::string too_long(65, 'a');
  for (const auto& [name, cause] :
       std::vector<std::pair<std::string, std::string>>{{"my-nodes", R"(as in "my_nodes")"},
                                                        {"", "cannot be named"},
                                                        {".", "cannot be named"},
                                                        {"/", "cannot be named"},
                                                        {"3d", "start with a letter"},
                                                        {"a\"$(b)", "cannot be named"},
                                                        {too_long, "up to 64"},
                                                        {"filter", "is taken"},
                                                        {"device", "is taken"},
                                                        {"kinegraph", "is taken"},
                                                        {"no/such", "No such file"}}) {
    const Finished refused = desk.run({"new", name});
    INFO(name, refused.err);
    CHECK(refused.status == 2);
    CHECK(contains(refused.err, cause));
  }
  CHECK(std::filesystem::is_empty(desk.path()));
}

TEST_CASE("new overwrites nothing") {
  const Desk desk;
  desk.write("folder/graph.json", "mine");
  desk.write("file", "mine");
  std::filesystem::create_symlink("nowhere", desk.path("link"));
  for (const char* name : {"folder", "file", "link"}) {
    const Finished refused = desk.run({"new", name});
    CHECK(refused.status == 2);
    CHECK(contains(refused.err, "it exists already"));
  }
  CHECK(desk.read("folder/graph.json") + desk.read("file") == "minemine");
  CHECK(!std::filesystem::exists(desk.path("folder/CMakeLists.txt")));
}
