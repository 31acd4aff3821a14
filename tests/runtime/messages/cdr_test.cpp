#include <limits>

#include "tests/runtime/messages/decode.hpp"

namespace kgtest {

using doctest::Contains;
using kinegraph::messages::Malformed;
using namespace std::string_literals;

TEST_CASE("bytes written out by hand read the same in either byte order") {
  const std::string schema = "uint8 a\nint16 b\nfloat64 c\nstring s\nfloat32 d";
  CHECK(from_cdr(schema,
                 "\0\1\0\0"
                 "\7.\xFE\xFF...."
                 "\0\0\0\0\0\0\xF8\x3F"
                 "\2\0\0\0x\0.."
                 "\0\0\x20\xC1"s) == "a=7 b=-2 c=1.5 d=-10");
  CHECK(from_cdr(schema,
                 "\0\0\0\0"
                 "\7.\xFF\xFE...."
                 "\x3F\xF8\0\0\0\0\0\0"
                 "\0\0\0\2x\0.."
                 "\xC1\x20\0\0"s) == "a=7 b=-2 c=1.5 d=-10");
}

TEST_CASE("every primitive keeps its extreme values exactly") {
  for (const bool little : {true, false}) {
    Cdr cdr(little);
    cdr.put(std::uint8_t{2}, std::uint8_t{255}, std::uint8_t{200}, std::int8_t{-128},
            std::int16_t{-32768}, std::uint16_t{65535}, INT32_MIN, UINT32_MAX, INT64_MIN,
            UINT64_MAX, 0.1F, -0.0, std::numeric_limits<double>::denorm_min());
    CHECK(from_cdr("bool a\nbyte b\nchar c\nint8 d\nint16 e\nuint16 f\nint32 g\nuint32 h\n"
                   "int64 i\nuint64 j\nfloat32 k\nfloat64 l\nfloat64 m",
                   cdr.bytes()) ==
          "a=1 b=255 c=200 d=-128 e=-32768 f=65535 g=-2147483648 h=4294967295 "
          "i=-9223372036854775808 j=18446744073709551615 k=0.10000000149011612 l=-0 m=5e-324");
  }
}

TEST_CASE("a nested struct is padded neither at its start nor at its end") {
  CHECK(from_cdr("uint8 a\nIn b\nuint8 c" + uses("pkg/In", "uint8 x\nfloat64 y\nuint8 z"),
                 "\0\1\0\0\1\2......\0\0\0\0\0\0\0\x40\3\4"s) == "a=1 b.x=2 b.y=2 b.z=3 c=4");
}

TEST_CASE("an empty sequence is not padded for the elements that it lacks") {
  CHECK(from_cdr("float64[] a\nuint8 b", "\0\1\0\0\0\0\0\0\5"s) == "b=5");
}

TEST_CASE("a message without fields takes one byte") {
  CHECK(from_cdr("E[2] e\nuint8 b" + uses("pkg/E", "uint8 ONLY=1"), "\0\1\0\0\0\0\5"s) == "b=5");
  CHECK(from_cdr("", "\0\1\0\0\0"s).empty());
}

TEST_CASE("fields after strings, wide strings and sequences of structs are found") {
  const std::string schema = "string[] names\nwstring<=4 w\nP[<=3] points\nint16[2] last" +
                             uses("pkg/P", "string n\nfloat64 x");
  for (const bool little : {true, false}) {
    Cdr cdr(little);
    cdr.put(2U).text("ab").text("").put(3U, U'a', U'\u00e9', U'z');
    cdr.put(2U).text("p").put(1.5).text("longer").put(2.5, std::int16_t{8}, std::int16_t{9});
    CHECK(from_cdr(schema, cdr.bytes()) == "points.0.x=1.5 points.1.x=2.5 last.0=8 last.1=9");
    CHECK(from_cdr(schema, cdr.bytes(), {"last[1]", "points[1].x", "points.0", "last"}) ==
          "last.1=9 points.1.x=2.5 points.0.x=1.5 last.0=8 last.1=9");
    CHECK(from_cdr(schema, cdr.bytes(), {"points.2.x", "names", "w"}).empty());
  }
}

TEST_CASE("an array past the limit gives only the elements that are named") {
  Cdr cdr;
  cdr.put(300U);
  for (std::uint16_t i = 0; i < 300; ++i) {
    cdr.put(i);
  }
  cdr.put(true);
  CHECK(from_cdr("uint16[] a\nbool b", cdr.bytes()) == "b=1");
  CHECK(from_cdr("uint16[] a\nbool b", cdr.bytes(), {"a.299"}) == "a.299=299");
}

TEST_CASE("a payload cut anywhere is malformed, even after the wanted field") {
  const std::string whole = Cdr().put(true).text("abc").put(2U, 1.0, 2.0).bytes();
  const std::string schema = "bool a\nstring s\nfloat64[] v";
  for (std::size_t size = 0; size < whole.size(); ++size) {
    CHECK_THROWS_AS(from_cdr(schema, whole.substr(0, size), {"a"}), Malformed);
  }
  CHECK(from_cdr(schema, whole + "pad", {"a"}) == "a=1");
}

TEST_CASE("a count that the payload or the bound cannot hold is refused") {
  const std::string huge = Cdr().put(UINT32_MAX, 1.0).bytes();
  for (const std::string type :
       {"float64[]", "string", "wstring", "string[]", "E[]", "E[4294967295]"}) {
    CHECK_THROWS_WITH_AS(from_cdr(type + " v" + uses("pkg/E", ""), huge),
                         "its 20 bytes end inside the field \"v\"", Malformed);
  }
  CHECK_THROWS_WITH(from_cdr("bool[<=1] v", Cdr().put(2U, true, true).bytes()),
                    "\"v\" has 2 elements, but its bound is 1");
}

TEST_CASE("another encapsulation is named") {
  CHECK_THROWS_WITH(from_cdr("uint8 a", "\0\7\0\0\1"s), Contains("0x0007"));
}

}  // namespace kgtest
