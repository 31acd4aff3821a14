#include "tests/runtime/messages/decode.hpp"

namespace kgtest {
namespace {

std::string refusal_of(const std::string& schema) {
  try {
    from_cdr(schema, Cdr().put(0.0).bytes());
  } catch (const kinegraph::messages::Undecodable& error) {
    return error.what();
  }
  return "accepted";
}

/// T0 holds `width` of T1, and so on.
std::string chain(int levels, int width) {
  std::string text = "T0 t";
  for (int level = 0; level < levels; ++level) {
    std::string members;
    for (int i = 0; i < width; ++i) {
      members += fmt::format("T{} m{}\n", level + 1, i);
    }
    text += uses(fmt::format("pkg/T{}", level), members);
  }
  return text + uses(fmt::format("pkg/T{}", levels), "uint8 x");
}

}  // namespace

TEST_CASE("comments, constants, defaults, tabs, CRLF and a byte-order mark change nothing") {
  CHECK(from_cdr("\xEF\xBB\xBF# about = this\r\n\r\nuint8 A=1\r\nuint8 B = 2 # two\r\n"
                 "string C=\"# =\"\r\n  uint8\ta\t7 # a=b\r\nstring<=5 s \"x=y\"\r\n"
                 "int32[2] Kp [1, 2]#tight\r\n",
                 Cdr().put(std::uint8_t{3}).text("").put(4, 5).bytes()) == "a=3 Kp.0=4 Kp.1=5");
}

TEST_CASE("a type is found by its full name, or by its short one in its user's package") {
  const std::string schema = "P a\nother/msg/Q b\npkg/msg/P c" + uses("pkg/msg/P", "int32 ours") +
                             uses("other/Q", "P p") + uses("other/P", "int32 theirs") +
                             uses("other/P", "int32 theirs") + uses("pkg/Unused", "not [valid");
  CHECK(from_cdr(schema, Cdr().put(1, 2, 3).bytes()) == "a.ours=1 b.p.theirs=2 c.ours=3");
}

TEST_CASE("times, durations and headers need no definition, but one that is given counts") {
  CHECK(from_cdr("Header header\nbuiltin_interfaces/msg/Duration d",
                 Cdr().put(-1, 2U).text("map").put(3, 4U).bytes()) ==
        "header.stamp.sec=-1 header.stamp.nanosec=2 d.sec=3 d.nanosec=4");
  CHECK(from_cdr("Header h" + uses("std_msgs/Header", "uint32 seq"), Cdr().put(9U).bytes()) ==
        "h.seq=9");
}

TEST_CASE("a service's text describes its events") {
  Cdr cdr;
  cdr.put(std::uint8_t{2}, 10, 20U, 0, 0, 0, 0, std::int64_t{7}, 0U, 1U, std::int64_t{5});
  const std::string service = "int64 a\n---\nint64 sum";
  for (const std::string& text :
       {service, std::string(80, '=') + "\nSRV: pkg/srv/Add\n" + service}) {
    CHECK(from_cdr(text, cdr.bytes(), {"info.sequence_number", "request", "response"},
                   "pkg/srv/Add_Event") == "info.sequence_number=7 response.0.sum=5");
  }
}

TEST_CASE("a bad schema is refused with its line and the cause") {
  CHECK(refusal_of("int8 a\nPoint p") ==
        R"(line 2 of its schema, "Point p", uses the type "pkg/Point", which it does not define)");
  CHECK(refusal_of("float64") == R"(line 1 of its schema, "float64", is not a type and a name)");
  CHECK(refusal_of("int8 a[3]").ends_with("is not a type and a name"));
  CHECK(refusal_of("int8 a\nint8 a").ends_with("repeats a field's name"));
  CHECK(refusal_of("int8 a\n---\nint8 b").ends_with("only events are read"));
  CHECK(refusal_of("int8 a\n=====\nint8 b").ends_with("and a type's name"));
  for (const std::string type :
       {"int8[0]", "int8[-1]", "int8[4294967296]", "int8[<=]", "int8[2][2]", "string<=x"}) {
    CHECK(refusal_of(type + " a").ends_with("has a length that is not from 1 to 4294967295"));
  }
}

TEST_CASE("a type that contains itself is refused") {
  CHECK(refusal_of("Top[] t") == R"(in its schema, the type "pkg/Top" contains itself)");
  CHECK(refusal_of("A a" + uses("pkg/A", "B b") + uses("pkg/B", "A[] a")).ends_with("itself"));
}

TEST_CASE("a schema's depth and size are bounded, and a wide one costs no more than its payload") {
  CHECK(refusal_of(chain(30, 1)) == "accepted");
  CHECK(refusal_of(chain(31, 1)) == "its schema nests types more than 32 deep");
  CHECK(refusal_of("T20 first\n" + chain(31, 1)) == "its schema nests types more than 32 deep");
  CHECK(refusal_of(std::string((4 << 20) + 1, '\n')) == "its schema is larger than 4 MiB");
  CHECK_THROWS_AS(refusal_of(chain(30, 10)), kinegraph::messages::Malformed);
}

TEST_CASE("another encoding of messages or of schemas is named") {
  const kinegraph::mcap::Schema idl{1, "pkg/msg/T", "ros2idl", "module pkg {};"};
  CHECK_THROWS_WITH(decoded({1, 1, "/t", "cdr", {}}, &idl, ""), doctest::Contains("\"ros2idl\""));
  CHECK_THROWS_WITH(decoded({1, 0, "/t", "cdr", {}}, nullptr, ""), doctest::Contains("no schema"));
  for (const char* name : {"protobuf", "ros1", "flatbuffer"}) {
    CHECK_THROWS_WITH(decoded({1, 1, "/t", name, {}}, &idl, ""), doctest::Contains(name));
  }
}

}  // namespace kgtest
