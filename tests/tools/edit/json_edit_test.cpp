#include "tools/inspector/edit/json_edit.hpp"

#include <doctest/doctest.h>

namespace {

namespace edit = kinegraph::edit;

std::string with(std::string text, const edit::Path& path, std::string_view json) {
  edit::set_value(text, path, json);
  return text;
}

std::string with_element(std::string text, const edit::Path& path, std::string_view json) {
  edit::insert_element(text, path, json);
  return text;
}

std::string without(std::string text, const edit::Path& path) {
  edit::remove_value(text, path);
  return text;
}

}  // namespace

TEST_CASE("setting a value changes its characters alone") {
  CHECK(with("{ \"a\"  :  1.50 /* m */, // why\n\"b\": 2e3 }", {"a"}, "7") ==
        "{ \"a\"  :  7 /* m */, // why\n\"b\": 2e3 }");
  CHECK(with(R"({"a\u0062": "x // \" ]"})", {"ab"}, "true") == R"({"a\u0062": true})");
}

TEST_CASE("an equal value keeps its spelling") {
  const std::string text = R"({ "a": [1.0, 1e-3, "\u00b5"] })";
  CHECK(with(text, {"a"}, R"([1,0.001,"µ"])") == text);
}

TEST_CASE("a new value for a matrix keeps the comments of its rows") {
  CHECK(with("{\"k\": [\n  [1, 2], // x\n  [3, 4] // v\n]}", {"k"}, "[[1,5],[3,4],[6,7]]") ==
        "{\"k\": [\n  [1, 5], // x\n  [3, 4], // v\n  [6, 7]\n]}");
}

TEST_CASE("a new member's comma goes before the comment on the line above") {
  CHECK(with("{\n  \"a\": 1 // one\n  // the end\n}", {"b"}, "2") ==
        "{\n  \"a\": 1, // one\n  \"b\": 2\n  // the end\n}");
}

TEST_CASE("a new member follows the file's style") {
  const char* const value = R"({"x":[1,2]})";
  CHECK(with("{\r\n\t\"a\": {\"p\": 1}\r\n}\r\n", {"b"}, value) ==
        "{\r\n\t\"a\": {\"p\": 1},\r\n\t\"b\": {\"x\": [1, 2]}\r\n}\r\n");
  CHECK(with("{\r \"a\" : [ 1 ]\r}", {"b"}, value) ==
        "{\r \"a\" : [ 1 ],\r \"b\" : { \"x\" : [ 1, 2 ] }\r}");
  CHECK(with(R"({"a":1})", {"b"}, value) == R"({"a":1,"b":{"x":[1,2]}})");
  CHECK(with("{ \"a\": 1\n, \"b\": 2\n}", {"c"}, "3") == "{ \"a\": 1\n, \"b\": 2\n, \"c\": 3\n}");
  CHECK(
      with("{\n    \"a\": {\n        \"p\": 1\n    }\n}", {"b"}, value) ==
      "{\n    \"a\": {\n        \"p\": 1\n    },\n    \"b\": {\n        \"x\": [\n            1,\n"
      "            2\n        ]\n    }\n}");
}

TEST_CASE("missing objects on the way are made") {
  CHECK(with(R"({ "a": {} })", {"a", "b", "c"}, "1") == R"({ "a": { "b": { "c": 1 } } })");
  CHECK(with(R"({ "a": null })", {"a", "b"}, "1") == R"({ "a": { "b": 1 } })");
}

TEST_CASE("an empty container keeps the comments in it") {
  CHECK(with("{\n  \"a\": {\n    // none yet\n  }\n}", {"a", "b"}, "1") ==
        "{\n  \"a\": {\n    // none yet\n    \"b\": 1\n  }\n}");
  CHECK(with_element("[ /* none */ ]", {"0"}, "1") == "[ /* none */ 1 ]");
}

TEST_CASE("a line that an addition makes too long is broken up") {
  const std::string word = '"' + std::string(60, 'w') + '"';
  CHECK(with("{\n  \"n\": { \"a\": " + word + " }, // n\n  \"m\": 1\n}", {"n", "b"}, word) ==
        "{\n  \"n\": {\n    \"a\": " + word + ",\n    \"b\": " + word +
            "\n  }, // n\n  \"m\": 1\n}");
}

TEST_CASE("an element goes in above the comment that leads the next") {
  const std::string text = "[\n  1, // one\n  // three\n  3\n]";
  CHECK(with_element(text, {"1"}, "2") == "[\n  1, // one\n  2,\n  // three\n  3\n]");
  CHECK(with_element(text, {"0"}, "0") == "[\n  0,\n  1, // one\n  // three\n  3\n]");
  CHECK(with_element("[1, 3]", {"1"}, "2") == "[1, 2, 3]");
}

TEST_CASE("a removed member takes its own line, and leaves other comments") {
  const std::string text = "{\n  \"a\": 1, // one\n  // above\n  \"b\": 2 // two\n}";
  CHECK(without(text, {"b"}) == "{\n  \"a\": 1 // one\n  // above\n}");
  CHECK(without(text, {"a"}) == "{\n  // above\n  \"b\": 2 // two\n}");
  CHECK(without("{ \"a\": 1, \"b\": 2 } // both", {"a"}) == "{ \"b\": 2 } // both");
  CHECK(without("{ \"a\": 1, \"b\": 2 } // both", {"b"}) == "{ \"a\": 1 } // both");
  CHECK(without("{ \"a\": 1\n, \"b\": 2\n, \"c\": 3\n}", {"b"}) == "{ \"a\": 1\n, \"c\": 3\n}");
  CHECK(without("[\n  1\n]", {"0"}) == "[]");
}

TEST_CASE("an edit that would break the JSON is refused") {
  const std::string text = R"({ "a": [1], "b": 2 })";
  for (const char* json :
       {"", "1, \"c\": 2", "[", "1]", "NaN", "1e999", "/* c */", "\xEF\xBB\xBF[]"}) {
    CHECK_THROWS_AS(with(text, {"b"}, json), edit::Refused);
  }
  CHECK_THROWS_AS(with(text, {"b"}, std::string(100, '[') + std::string(100, ']')), edit::Refused);
  CHECK_THROWS_AS(with(text, {"b", "c"}, "1"), edit::Refused);
  CHECK_THROWS_AS(with(text, {"a", "5"}, "1"), edit::Refused);
  CHECK_THROWS_AS(with_element(text, {"a", "2"}, "1"), edit::Refused);
  CHECK_THROWS_AS(with_element(text, {"0"}, "1"), edit::Refused);
  CHECK_THROWS_AS(without(text, {"c"}), edit::Refused);
  CHECK_THROWS_AS(without(text, {}), edit::Refused);
  CHECK(with(text, {"b"}, "3 // a comment would swallow the rest") == R"({ "a": [1], "b": 3 })");
}
