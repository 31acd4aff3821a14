// `kinegraph test` on graphs.
#include <libxml/parser.h>
#include <libxml/xpath.h>

#include <csignal>
#include <filesystem>

#include "tests/tools/batch/graphs.hpp"

namespace {

/// The string value of an XPath expression, by libxml2, which also requires well-formed XML.
std::string xpath(const std::string& xml, const std::string& path) {
  const std::unique_ptr<xmlDoc, void (*)(xmlDoc*)> document(
      xmlReadMemory(xml.data(), static_cast<int>(xml.size()), "", nullptr, 0), xmlFreeDoc);
  if (!document) {
    return "not XML: " + xml;
  }
  const std::unique_ptr<xmlXPathContext, void (*)(xmlXPathContext*)> context(
      xmlXPathNewContext(document.get()), xmlXPathFreeContext);
  const std::string expression = "string(" + path + ")";
  const std::unique_ptr<xmlXPathObject, void (*)(xmlXPathObject*)> found(
      xmlXPathEval(reinterpret_cast<const xmlChar*>(expression.c_str()), context.get()),
      xmlXPathFreeObject);
  return found ? reinterpret_cast<const char*>(found->stringval) : "bad path";
}

std::string faulting_graph() {
  return checked_graph("0", R"("t": {"type": "test.trouble", "params": {"deed": "throw"}})");
}

std::string motor_graph() {
  return checked_graph("0", R"("m": {"type": "test.motor", "params": {"port": "port"}, "inputs":
      {"in": {"from": "x.out", "limits": [-1, 1], "max_age": "1 s", "safe": 0}}})");
}

/// Files that are no tests.
Words write_others(const Desk& desk) {
  const char* const constant = R"("x": {"type": "source.constant", "params": {"value": 1}})";
  return {
      desk.write("t/package.json", R"({"name": "kinegraph", "nodes": [1]})"),
      desk.write("t/list.json", "[1, 2]"),
      desk.write("t/unchecked.json", graph_of(constant)),
      desk.write("t/no_rate.json", fmt::format(R"({{"kinegraph": 1, "nodes": {{{}}}}})", constant)),
      desk.write("t/no_default.json", graph_of(constant, "", R"("params": {"p": {"min": 0}})")),
      desk.write("t/part.json", checked_graph("2", "", R"("inputs": {"in": {}})"))};
}

}  // namespace

TEST_CASE("every graph with checks gets a line, in a fixed order, and other files none") {
  const Desk desk;
  write_others(desk);
  desk.write("t/b/deep.JSON", checked_graph("1"));
  desk.write("t/c.json", checked_graph("2"));
  desk.write("t/a.json", checked_graph("0"));
  desk.write("t/.hidden/h.json", checked_graph("2"));
  desk.write("t/notes.txt", checked_graph("2"));
  desk.write("other.txt", checked_graph("0"));
  for (const char* threads : {"1", "5"}) {
    const Finished finished =
        desk.run({"test", "t", "other.txt", "./t/a.json", "--threads", threads});
    CHECK(finished.status == 1);
    CHECK(finished.out + finished.err ==
          "pass   t/a.json: 1 of 1 check passed\n"
          "pass   t/b/deep.JSON: 1 of 1 check passed\n"
          "FAIL   t/c.json: 0 of 1 check passed\n"
          "         small: 2, wanted every sample <= 1; at 0 s\n"
          "pass   other.txt: 1 of 1 check passed\n"
          "4 tests: 3 passed, 1 failed\n");
  }
  CHECK(desk.run({"test", "t/b", "t/a.json"}).status == 0);
}

TEST_CASE("a broken graph is a failure, with or without checks") {
  const std::string good = checked_graph("0");
  const auto replaced = [&](std::string_view from, std::string_view to) {
    return std::string(good).replace(good.find(from), from.size(), to);
  };
  for (const std::string& broken :
       {std::string(), good.substr(0, 6), good.substr(0, good.size() / 2),
        replaced("source.constant", "source.constnat"), replaced("checks", "cheks"),
        replaced("kinegraph", "kinegarph"), replaced(R"("rate": 1000,)", ""),
        replaced("small", "sm\xe4ll"), checked_graph("0", "", ""),
        graph_of(R"("g": {"type": "math.gian"})", "", R"("inputs": {"in": {}})")}) {
    const Desk desk;
    desk.write("a.json", broken);
    desk.write("b.json", good);
    const Finished finished = desk.run({"test", "."});
    INFO(broken, "\n", finished.out);
    CHECK(finished.status == 1);
    CHECK(finished.out.starts_with("ERROR  ./a.json: "));
    CHECK(finished.out.ends_with("2 tests: 1 passed, 1 broken\n"));
  }
}

TEST_CASE("a file that is named, but is no test, is an error") {
  const Desk desk;
  desk.write("good.json", checked_graph("0"));
  for (const std::string& path : write_others(desk)) {
    const Finished finished = desk.run({"test", "good.json", "t", path});
    INFO(finished.out);
    CHECK(finished.status == 1);
    CHECK(contains(finished.out, "ERROR  t/"));
  }
  const Finished missing = desk.run({"test", "good.json", "missing"});
  CHECK(missing.status == 2);
  CHECK(missing.out.empty());
  CHECK(contains(missing.err, R"(cannot read "missing")"));
}

TEST_CASE("a graph with a device is skipped, and finding nothing to run is an error") {
  const Desk desk;
  write_others(desk);
  CHECK(desk.run({"test", "t"}).status == 2);
  desk.write("t/motor.json", motor_graph());
  desk.write("t/tsconfig.json", R"({"strict": true,})");
  const Finished finished = desk.run({"test", "t"});
  CHECK(finished.status == 2);
  CHECK(contains(finished.out, "skip   t/motor.json: node \"m\" (test.motor) is a device\n"));
  CHECK(contains(finished.out, "skip   t/tsconfig.json: "));
  CHECK(contains(finished.err, "nothing was tested"));
  desk.write("t/good.json", checked_graph("0"));
  CHECK(desk.run({"test", "t", "t/motor.json"}).status == 0);
  CHECK_FALSE(std::filesystem::exists(desk.path("t/port")));
}

TEST_CASE("loops of symbolic links end, and a link to nothing is a failure") {
  const Desk desk;
  desk.write("t/u/a.json", checked_graph("0"));
  std::filesystem::create_symlink("..", desk.path("t/u/up"));
  std::filesystem::create_symlink("self", desk.path("t/self"));
  CHECK(desk.run({"test", "t"}).out.ends_with("1 test: 1 passed\n"));
  std::filesystem::create_symlink("gone", desk.path("t/gone.json"));
  CHECK(desk.run({"test", "t"}).out.ends_with("2 tests: 1 passed, 1 broken\n"));
}

TEST_CASE("graphs that write files run one at a time, in order, with --plugin for their nodes") {
  const Desk desk;
  std::string expected;
  for (int i = 0; i < 6; ++i) {
    desk.write(
        fmt::format("{}.json", i),
        checked_graph("0",
                      fmt::format(R"("log": {{"type": "batch.log", "inputs": {{"in": "x.out"}},
                                            "params": {{"file": "log", "mark": {}}}}})",
                                  i),
                      R"("duration": "200 ms")"));
    expected.append(200, static_cast<char>('0' + i));
  }
  CHECK(contains(desk.run({"test", "."}).out, R"(there is no node type "batch.log")"));
  CHECK(desk.run({"test", ".", "--plugin", "missing.so"}).out.empty());
  CHECK(desk.run({"test", "--plugin", batch_plugin(), ".", "--threads", "6"}).status == 0);
  CHECK(desk.read("log") == expected);
}

TEST_CASE("the JUnit file is well-formed and says the same, whatever names and messages hold") {
  const Desk desk;
  const std::string name = "<a> & \"b\" 'c' ]]> é";
  std::string failing = checked_graph("2");
  failing.replace(failing.find("small"), 5, R"(</failure>&\"\u0001\uFFFF)");
  desk.write("t/" + name + ".json", failing);
  desk.write("t/broken\x01\xff\n.json", "{\"kinegraph\": 1, \x02\xc0 <");
  desk.write("t/fault.json", faulting_graph());
  desk.write("t/good.json", checked_graph("0"));
  desk.write("t/motor.json", motor_graph());
  const Finished finished = desk.run({"test", "t", "--junit", "out.xml"});
  CHECK(finished.status == 3);
  CHECK_FALSE(contains(finished.out, "\x01"));
  const std::string xml = desk.read("out.xml");
  CHECK(xpath(xml,
              "concat(//testsuite/@tests, //testsuite/@failures, //testsuite/@errors, "
              "//testsuite/@skipped)") == "5121");
  CHECK(xpath(xml,
              "concat(count(//testcase), count(//failure), count(//error), "
              "count(//skipped))") == "5121");
  CHECK(xpath(xml, "//testcase[failure]/@name") == "t/" + name + ".json");
  CHECK(xpath(xml, "//failure").starts_with("</failure>&\"\\x01"));
  CHECK(contains(xpath(xml, "//error[@type='fault']/@message"), "the gearbox is on fire"));
}

TEST_CASE("--junit overwrites no file that a test uses") {
  const Desk desk;
  const std::string graph = checked_graph("0", R"("log": {"type": "source.csv",
                                                          "params": {"file": "in.csv"}})");
  desk.write("g.json", graph);
  desk.write("in.csv", "time,x\n0,1\n1,2\n");
  for (const char* file : {"g.json", "in.csv"}) {
    const Finished finished = desk.run({"test", ".", "--junit", file});
    CHECK(finished.status >= 2);
    CHECK(contains(finished.err, "not overwritten"));
  }
  CHECK(desk.read("g.json") == graph);
  CHECK(desk.read("in.csv") == "time,x\n0,1\n1,2\n");
}

TEST_CASE("tests that are stopped do not look like a success") {
  const Desk desk;
  desk.write("a.json", checked_graph("0", R"("log": {"type": "batch.log",
      "params": {"file": "log"}, "inputs": {"in": "x.out"}})",
                                     R"("duration": 1e8)"));
  Process test(kinegraph_with({"test", ".", "--plugin", batch_plugin(), "--junit", "out.xml"}),
               desk.path());
  REQUIRE(eventually([&] { return std::filesystem::exists(desk.path("log")); }));
  test.signal(SIGINT);
  CHECK(test.wait().status == 3);
  CHECK(xpath(desk.read("out.xml"), "//error/@message") == "stopped, with 1 file to go");
}
