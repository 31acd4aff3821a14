#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <random>

#include "tests/nodes/csv/read.hpp"
#include "tests/support/encode.hpp"

namespace csvtest {
namespace {

/// A writer with habits drawn at random.
struct Writer {
  std::string separator;
  std::string line_end;
  bool quotes = false;
  bool decimal_comma = false;
  bool trailing_separator = false;

  explicit Writer(std::mt19937_64& random)
      : separator(std::array{",", ";", "\t", "|", " ", "   ", ", ", " ; "}[random() % 8]),
        line_end(std::array{"\n", "\r\n", "\r", "\n\n"}[random() % 4]),
        quotes(random() % 3 == 0),
        decimal_comma(random() % 2 == 0 && (quotes || separator[0] != ',')),
        trailing_separator(random() % 4 == 0) {}

  std::string line(const std::vector<std::string>& cells) const {
    std::string text;
    for (std::string cell : cells) {
      std::replace(cell.begin(), cell.end(), '.', decimal_comma ? ',' : '.');
      text += text.empty() ? "" : separator;
      text += quotes ? fmt::format("\"{}\"", cell) : cell;
    }
    return text + (trailing_separator ? separator : "") + line_end;
  }
};

}  // namespace

TEST_CASE("the separator is found by itself") {
  check_two_rows({"t,x\n0,1.5\n0.25,-2\n", "t;x\n0;1.5\n0.25;-2\n", "t\tx\n0\t1.5\n0.25\t-2\n",
                  "t|x\n0|1.5\n0.25|-2\n", "   t    x\n   0  1.5 \n0.25 \t -2\n",
                  "t, x\n0, 1.5\n0.25,\t-2\n", "0,1.5\n0.25,-2\n", "0 1.5\n0.25 -2\n",
                  "sep=:\nt:x\n0:1.5\n0.25:-2\n", "\"sep=;\"\r\n0;1,5\r\n0,25;-2\r\n"});
}

TEST_CASE("decimal commas are not taken for separators") {
  check_two_rows({"t;x\n0;1,5\n0,25;-2\n", "0,0;1,5\n0,25;-2,0\n", "0,0\t1,5\n0,25\t-2,0\n",
                  "0,0 1,5\n0,25 -2,0\n", "t,x\n0,\"1,5\"\n\"0,25\",-2\n",
                  "t,x\n0,1.5\n\"0,25\",-2\n", "t;x\n0;1,5E+00\n2,5e-1;-2\n"});
}

TEST_CASE("numbers in a remark do not make spaces the separator") {
  check_two_rows(
      {"0\trun 1\t1.5\n0.25\trun 2\t-2\n", "0,error 123456 seen,1.5\n0.25,error 123457 seen,-2\n",
       "0 left 1.5\n0.25 right -2\n"},
      {.columns = {2U}});
}

TEST_CASE("line ends, blank rows, comments and trailing separators change nothing") {
  check_two_rows({"t,x\r\n0,1.5\r\n0.25,-2", "t,x\r0,1.5\r0.25,-2\r",
                  "t,x\r\r\n0,1.5\r\r\n0.25,-2\r\n\x1A", "\n\nt,x\n\n0,1.5\n , \n,,,\n0.25,-2\n\n",
                  "t,x\n# it's \"open\n0,1.5\n  % 1,2\n// 3,4\n\"# a, b\",\n0.25,-2\n#end",
                  "t,x,\n0,1.5,\n0.25,-2,\n", "t,x\n0,1.5,\n0.25,-2,,\n", "t,x,\n0,1.5\n0.25,-2\n",
                  "0,1.5,\n0.25,-2,\n", "t,x\n0,\u00A01.5\u00A0\n\uFEFF0.25,-2\n"});
}

TEST_CASE("quoted cells may hold separators, quotes and line breaks") {
  check_two_rows({"note,t,x\n\"a, \"\"b\"\"\",0,\"1.5\"\n \"c\r\n\r\n# 9,9,9\" ,0.25, \" -2 \"\n",
                  "t,note,x\n0,a 5\" wheel,1.5\n0.25,\"so\" it went,-2\n",
                  "t note x\n0 \"a b\" 1.5\n0.25 \"\" -2\n",
                  "t,x,note\n0,1.5,error 123456789; code 7\n0.25,-2,error 123456789; code 8\n",
                  "t,x,note\n0,1.5\n0.25,-2,hit\n", "t,x,note\n0,1.5,hit\n0.25,-2\n"},
                 {.columns = {"x"}});
}

TEST_CASE("legacy bytes outside the chosen cells do not stop the read") {
  check_two_rows({"Pr\xFC"
                  "fstand\n# 20 \xB0\nt,x (\xB0),H\xF6he\n0,1.5,\xE4\n0.25,-2,\xFF\n"},
                 {.columns = {"x"}});
}

TEST_CASE("numbers are read in every common spelling") {
  const auto value = [](std::string_view cell, char decimal = 0) {
    return read(fmt::format("t;x\n0;{}\n", cell), {.decimal = decimal}).values.at(0);
  };
  CHECK(value("+1.5") == 1.5);
  CHECK(value("\u22121,5") == -1.5);
  CHECK(value(".5") == 0.5);
  CHECK(value("5.") == 5);
  CHECK(value("-1.7361e-034") == -1.7361e-34);
  CHECK(value("1e-999") == 0);
  for (const char* cell : {"1,234.5", "1.234,5", "1 234,5", "1'234.5", "1\u202F234,5"}) {
    CHECK(value(cell) == 1234.5);
  }
  CHECK(value("1,234,567") == 1234567);
  CHECK(value("1,234", '.') == 1234);
  CHECK(value("1,234", ',') == 1.234);
  CHECK(value("1.234", ',') == 1234);
  CHECK(value("1.234", '.') == 1.234);
}

TEST_CASE("any number that proves the decimal mark settles the doubtful ones") {
  CHECK(read("t;x\n0;1,234\n0,5;2\n").values == Values{1.234, 2});
  CHECK(read("t;x;y\n0;1.234;0.5\n", {.columns = {"x"}}).values == Values{1.234});
  CHECK(read("t;x\n" + repeat("0;1,234\n", 3000) + "1;0,5\n").values.front() == 1.234);
  CHECK(read("t,x\n0,1.234\n").values == Values{1.234});
}

TEST_CASE("an empty or NaN cell is a missing sample, but only in a chosen column") {
  const Read result = read("t,x,y\n,7,0\n1,,0\n2,NaN,0\n3,4,\n4,-nan(ind),0\nnan,5,0\n5,6,junk\n",
                           {.columns = {"x"}});
  CHECK(result.times == Times{2'000'000'000, 4'000'000'000});
  CHECK(result.values == Values{4, 6});
  CHECK(result.missing == 5);
  CHECK(read("t\tx\ty\n0\t\t1\n1\t2\t3\n", {.columns = {"y"}}).values == Values{1, 3});
}

TEST_CASE("the words of R, spreadsheets and databases for no value are missing samples") {
  const Read result = read("t,x\nNA,NA\n0,1\n1,NA\n2,N/A\n3,n/a\n#N/A,#N/A\n5,null\n6,2\n");
  CHECK(result.times == Times{0, 6'000'000'000});
  CHECK(result.values == Values{1, 2});
  CHECK(result.missing == 6);
}

TEST_CASE("true and false are 1 and 0, but may name a column and are no time") {
  CHECK(read("t,true\n0,TRUE\n1,False\n", {.columns = {"true"}}).values == Values{1, 0});
  check_refused("t,x\n0,1\nTRUE,2\n", R"(log.csv:3: "TRUE" in column "t" is not a time)");
}

TEST_CASE("a row may end in a remark, but a # among words is text") {
  check_two_rows({"t,x\n0,1.5 # start, \"slowly\n0.25,-2 #end\n", "t x\n0 1.5 # run 7\n0.25 -2 #\n",
                  "t,x\n0,\"1.5\" # start\n0.25,-2, # end\n", "0;1,5 # start\n0,25;-2\n"});
  check_two_rows({"t,run #,x\n0,run # 3,1.5\n0.25,#4,-2\n", "t c x\n0 #f00 1.5\n0.25 #N/A -2\n"},
                 {.columns = {"x"}});
}

TEST_CASE("a line end may fall anywhere in the reader's buffer") {
  for (std::size_t padding = 65'525; padding < 65'540; ++padding) {
    check_refused("#" + std::string(padding, 'x') + "\r\nt,x\r\n0,1\r\n1,bad\r\n", "log.csv:4:");
  }
}

TEST_CASE("a random table comes back exactly, however it was saved") {
  std::mt19937_64 random(7);
  for (int round = 0; round < 400; ++round) {
    const Writer writer(random);
    const std::size_t columns = 1 + random() % 4;
    const std::size_t rows = round % 100 == 0 ? 3000 : 1 + random() % 6;
    std::vector<std::string> names{"Time", "a", "b", "c", "d"};
    names.resize(columns + 1);
    std::string text = random() % 2 == 0 ? "" : "# by a logger\n";
    if (random() % 4 != 0) {
      text += (random() % 2 == 0 ? "" : "Arm, second try\n") + writer.line(names);
    }

    Read expected;
    std::int64_t time = 0;
    for (std::size_t row = 0; row < rows; ++row) {
      std::vector<std::string> cells{
          fmt::format("{}.{:09}", 1'700'000'000 + time / 1'000'000'000, time % 1'000'000'000)};
      expected.times.push_back(time);
      time += static_cast<std::int64_t>(random() % 2'000'000'000);
      while (cells.size() <= columns) {
        const auto any = std::bit_cast<double>(random());
        const double plain = static_cast<double>(random() % 20'001) / 1000 - 10;
        expected.values.push_back(random() % 4 == 0 && std::isfinite(any) ? any : plain);
        cells.push_back(fmt::format("{}", expected.values.back()));
      }
      text += writer.line(cells);
    }
    INFO(text.substr(0, 600));
    if (random() % 3 == 0) {
      const std::u16string wide = u"\uFEFF" + std::u16string(text.begin(), text.end());
      text = kgtest::encode(std::u16string_view(wide).substr(random() % 2),
                            random() % 2 == 0 ? kgtest::ByteOrder::big : kgtest::ByteOrder::little);
    }
    Read result;
    REQUIRE_NOTHROW(result = read(text));
    REQUIRE(result.times == expected.times);
    REQUIRE(result.values == expected.values);
  }
}

TEST_CASE("a damaged file gives an error or ordered, finite rows") {
  constexpr std::string_view damage = ",;\t \"\n\r#.-e:(0x\xFF";
  std::mt19937_64 random(11);
  int refused = 0;
  for (int round = 0; round < 1500; ++round) {
    std::string text = std::array{"Log\nt (s),x,note\n0,1.5,a\n0.25,-2,\"b\"\n1,3,c\n",
                                  "# t x\n2024-05-01 12:00:00 1\n2024-05-01 12:00:01 2\n",
                                  "t;a;\n;x;y\n0;1,5;2\n1;2;3\n", "0,1\n1,2"}[round % 4];
    for (std::uint64_t edits = 1 + random() % 5; edits > 0; --edits) {
      text.replace(random() % (text.size() + 1), random() % 3, 1, damage[random() % damage.size()]);
    }
    INFO(text);
    try {
      const Read result = read(text, {.columns = {round % 3 == 0 ? "x" : "1"}});
      CHECK(std::is_sorted(result.times.begin(), result.times.end()));
      CHECK(std::all_of(result.values.begin(), result.values.end(),
                        [](double value) { return std::isfinite(value); }));
    } catch (const kinegraph::csv::Error&) {
      ++refused;
    }
  }
  CHECK(refused > 0);
  CHECK(refused < 1500);
}

}  // namespace csvtest
