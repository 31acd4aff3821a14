#include <map>
#include <sstream>

#include "tests/runtime/embed/refusal.hpp"

namespace {

/// The words of abi.h, without its comments, for each struct; and each constant as "NAME=VALUE".
struct Declarations {
  std::map<std::string, std::string> structs;
  Words constants;

  explicit Declarations(const std::string& path) {
    std::string text = read_file(path);
    for (std::size_t at = 0; (at = text.find("/*")) != std::string::npos;) {
      text.erase(at, text.find("*/", at) + 2 - at);
    }
    std::erase_if(text, [](char c) { return c == ' ' || c == '\n'; });
    for (std::size_t open = 0; (open = text.find('{', open + 1)) != std::string::npos;) {
      const std::string body = text.substr(open + 1, text.find('}', open) - open - 1);
      const std::size_t name = text.rfind("structkg_", open);
      if (text.compare(open - 4, 4, "enum") == 0) {
        std::istringstream list(body);
        for (std::string constant; std::getline(list, constant, ',');) {
          constants.push_back(constant);
        }
      } else if (name != std::string::npos && text.find(';', name) > open) {
        structs[text.substr(name, open - name)] = body;
      }
    }
  }
};

}  // namespace

TEST_CASE("the ABI has only grown since its first version") {
  const Declarations first(source_path("tests/runtime/embed/first_abi/kinegraph/abi.h"));
  Declarations now(source_path("runtime/include/kinegraph/abi.h"));
  CHECK(first.structs.size() == 20);
  CHECK(first.constants.size() == 55);
  for (const auto& [name, members] : first.structs) {
    INFO(name);
    CHECK(now.structs[name].starts_with(members));
  }
  CHECK(now.structs.at("structkg_stamp") == first.structs.at("structkg_stamp"));
  for (const std::string& constant : first.constants) {
    INFO(constant);
    CHECK(std::count(now.constants.begin(), now.constants.end(), constant) == 1);
  }
}

TEST_CASE("a plugin of the first ABI works as it was built, and when it is built again") {
  for (const char* file : {"tests/first_abi/frozen.so", "tests/first_abi/current.so"}) {
    INFO(file);
    const Words plugin{build_path(file)};
    kg::Harness wall(
        "first.old_wall",
        R"({"material": {"stiffness": "2 N/mm"}, "side": "right", "trip_at": "10 ms"})",
        {.plugins = plugin, .inputs = {{"angle"}}});
    wall.set("depth", 0.005);
    wall.set("angle", std::atan2(3, 4));
    wall.step();
    wall.expect("contact", {-8, -6, 0, 1, 101}, 1e-12);
    CHECK(wall.armed());
    wall.step();
    wall.expect("clock", {0.01, 0.01, 1, 0.01});
    CHECK(wall.tripped());
    CHECK(contains(wall.take_messages().at(0), "touched"));
    wall.set("depth", 2);
    check_throws([&] { wall.step(); }, "crushed");
    check_throws(
        [&] {
          kg::Harness("first.wall", R"({"material": {"stiffness": 1}, "crush": 11})",
                      {.plugins = plugin});
        },
        "no wall is that thick");

    kg::Graph total = kg::Graph::from_text(graph_of(R"("total": {"type": "first.total", "rate": 250,
                     "params": {"weights": [1, 10], "names": ["one", "two"]},
                     "inputs": {"in": [{"from": "fast.out", "queue": 4}, "fast.out"]}},
                    "fast": {"type": "source.constant", "params": {"value": [1, 2]}})",
                                                    R"("sum": "total.out", "two": "total.two")"),
                                           {.plugins = plugin});
    total.step_to(0.005);  // The first wire has had 5 samples, and the second 2.
    CHECK(total.get_all("sum") == Numbers{7, 140});
    CHECK(total.get("two") == 2);

    kg::Harness negative("first.negative", "{}",
                         {.plugins = plugin, .inputs = {{"in", 1, "kinegraph.GreyImage3x1"}}});
    negative.set("in", {0, 5, 255});
    negative.step();
    negative.expect("out", {255, 250, 0});
  }
}
