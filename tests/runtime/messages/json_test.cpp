#include "tests/runtime/messages/decode.hpp"

namespace kgtest {

TEST_CASE("JSON gives its numbers and bools in its own order, and integers exactly") {
  CHECK(from_json(R"({"z": 0.1, "s": "3", "n": null, "a": [true, [2, -3], {"k": 1e3}],
                      "big": 18446744073709551615, "odd": -9007199254740993})") ==
        "z=0.1 a.0=1 a.1.0=2 a.1.1=-3 a.2.k=1000 big=18446744073709551615 odd=-9007199254740993");
}

TEST_CASE("a JSON message may be a bare number or an array") {
  CHECK(from_json("2.5") == "=2.5");
  CHECK(from_json("[[1, 2], [3, 4]]", {"[1][0]", "0.1"}) == "1.0=3 0.1=2");
}

TEST_CASE("a path reaches a key that holds dots, brackets or spaces") {
  CHECK(from_json(R"({"imu.x": 1, "q[2]": 2, "v [m/s]": 3, "7": 4})",
                  {"imu.x", "q[2]", "v [m/s]", "7"}) == "imu.x=1 q.2=2 v [m/s]=3 7=4");
}

TEST_CASE("of a repeated key the last counts") { CHECK(from_json(R"({"a": 1, "a": 2})") == "a=2"); }

TEST_CASE("Python's NaN and Infinity are no numbers, and spoil no others") {
  CHECK(from_json(R"({"a": NaN, "q\"NaN": 1, "v": [-Infinity, 2, Infinity]})") == "q\"NaN=1 v.1=2");
}

TEST_CASE("JSON that is broken or too deep is malformed") {
  CHECK_THROWS_WITH(from_json(R"({"a": 1,})"), "it is not valid JSON at byte 9");
  for (const char* text : {"", "{\"a\": 1", "1 2", "[1e999]"}) {
    CHECK_THROWS_AS(from_json(text), kinegraph::messages::Malformed);
  }
  CHECK_THROWS_WITH(from_json(std::string(100'000, '[')), "it is nested more than 64 deep");
}

TEST_CASE("a malformed message adds nothing to the shape") {
  kinegraph::messages::FieldTree fields(100);
  fields.pick("");
  kinegraph::messages::Decoder decoder;
  const auto read = [&](std::string_view text) {
    decoder.read({1, 0, "/t", "json", {}}, nullptr, kinegraph::mcap::bytes_of(text), fields);
  };
  CHECK_THROWS(read(R"({"v": [1, 2, 3], "w": 4)"));
  read(R"({"v": [1]})");
  CHECK(fields.contents(0).numbers.size() == 1);
  CHECK(fields[fields.find(0, "v")].longest == 1);
}

}  // namespace kgtest
