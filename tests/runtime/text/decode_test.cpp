#include "runtime/text/decode.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <random>
#include <vector>

#include "tests/support/encode.hpp"

namespace {

using namespace std::literals;
using namespace kinegraph::text;
using kgtest::ByteOrder;
using kgtest::encode;

constexpr std::string_view sample = "{ \"name\": \"°C 温度 🙂\" }\r\n\r";

std::vector<std::string> sample_in_every_encoding() {
  constexpr auto utf16 = u"\uFEFF{ \"name\": \"°C 温度 🙂\" }\r\n\r"sv;
  constexpr auto utf32 = U"\uFEFF{ \"name\": \"°C 温度 🙂\" }\r\n\r"sv;
  std::vector<std::string> files{std::string(sample), "\xEF\xBB\xBF" + std::string(sample)};
  for (const ByteOrder order : {ByteOrder::little, ByteOrder::big}) {
    for (const std::size_t skip : {0, 1}) {
      files.push_back(encode(utf16.substr(skip), order));
      files.push_back(encode(utf32.substr(skip), order));
    }
  }
  return files;
}

}  // namespace

TEST_CASE("every encoding gives the same UTF-8, with or without a byte-order mark") {
  for (const std::string& file : sample_in_every_encoding()) {
    const Decoded decoded = decode(file);
    CHECK(decoded.error == "");
    CHECK(decoded.utf8 == sample);
  }
}

TEST_CASE("the shortest files decode") {
  for (const auto empty : {""sv, "\xEF\xBB\xBF"sv, "\xFF\xFE"sv}) {
    const Decoded decoded = decode(empty);
    CHECK(decoded.utf8 + decoded.error == "");
  }
  CHECK(decode("1\0"sv).utf8 == "1");
  CHECK(decode("\0{\0}"sv).utf8 == "{}");
}

TEST_CASE("a code page is refused, and the text before it is kept") {
  const Decoded decoded = decode("a long first line\n20 \xB0 and more");
  CHECK(decoded.utf8 == "a long first line\n20 ");
  CHECK(decoded.error ==
        "the byte 0xB0 is not UTF-8: the file may be in a code page such as Windows-1252; save it "
        "as UTF-8");
}

TEST_CASE("a decoder that keeps legacy bytes passes them on") {
  Decoder decoder(LegacyBytes::keep);
  std::string text;
  decoder.feed("20 \xB0", true, text);
  CHECK(text == "20 \xB0");
  CHECK(decoder.error() == "");
}

TEST_CASE("UTF-8 is valid exactly within the bounds of RFC 3629") {
  for (const std::string_view good : {"\xC2\x80", "\xDF\xBF", "\xE0\xA0\x80", "\xED\x9F\xBF",
                                      "\xEE\x80\x80", "\xF0\x90\x80\x80", "\xF4\x8F\xBF\xBF"}) {
    CHECK(valid_utf8_length(good) == good.size());
  }
  for (const std::string_view bad :
       {"\x80", "\xC1\xBF", "\xE0\x9F\xBF", "\xED\xA0\x80", "\xED\xBF\xBF", "\xF0\x8F\xBF\xBF",
        "\xF4\x90\x80\x80", "\xF8\x88\x80\x80\x80", "\xE2\x82", "\xE2\x28\xA1"}) {
    CHECK(valid_utf8_length(bad) == 0);
    CHECK(decode(bad).error != "");
  }
}

TEST_CASE("damage is named, and the text before it is kept") {
  const auto check = [](std::string_view file, std::string_view cause) {
    const Decoded decoded = decode(file);
    CHECK(decoded.utf8 == "xyz, xyz");
    CHECK(decoded.error.find(cause) != std::string::npos);
  };
  check(encode(u"\uFEFFxyz, xyz\xD800 z"sv, ByteOrder::little), "not valid UTF-16LE");
  check(encode(U"\uFEFFxyz, xyz\x110000"sv, ByteOrder::big), "not valid UTF-32BE");
  check(encode(u"\uFEFFxyz, xyz"sv, ByteOrder::little) + "x", "cut off");
  check("xyz, xyz\0\0\0\0 \xFF"sv, "zero byte");
}

TEST_CASE("where a stream is cut does not change the text or the error") {
  std::mt19937 random(1);
  for (const std::string& start : sample_in_every_encoding()) {
    for (int round = 0; round < 40; ++round) {
      std::string file;
      while (file.size() < 3000) {
        file += start;
      }
      if (round % 2 == 1) {
        file[random() % file.size()] = static_cast<char>(random());
      }
      Decoder decoder(LegacyBytes::refuse);
      std::string text;
      for (std::string_view rest = file; !rest.empty();) {
        const std::size_t count = std::min<std::size_t>(random() % 9, rest.size());
        decoder.feed(rest.substr(0, count), false, text);
        rest.remove_prefix(count);
      }
      decoder.feed("", true, text);
      const Decoded whole = decode(file);
      CHECK(text == whole.utf8);
      CHECK(decoder.error() == whole.error);
    }
  }
}
