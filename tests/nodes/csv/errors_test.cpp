#include <fmt/core.h>
#include <sys/stat.h>

#include "tests/nodes/csv/read.hpp"

namespace csvtest {

TEST_CASE("junk or infinity in a chosen cell is refused with line, cell and column") {
  CHECK(refusal("t,x\n0,1\n1,abc\n") ==
        R"(log.csv:3: "abc" in column "x" is not a number; for a missing sample leave the cell )"
        "empty or write NaN");
  for (const char* cell : {"1.5x", "1.2.3", "0x10", "1e", "--1", "+-1", "1 2", "-", "50%", "1,23,4",
                           "12,34.5", "0,123.5", "1\"5"}) {
    check_refused(fmt::format("t;x\n0;1\n1;{}\n", cell),
                  fmt::format(R"(log.csv:3: "{}" in column "x" is not a number)", cell));
  }
  for (const char* cell : {"inf", "-Infinity", "1e999"}) {
    check_refused(fmt::format("t,x\n0,{}\n", cell),
                  fmt::format(R"(log.csv:2: "{}" in column "x" is not finite)", cell));
  }
  check_refused("t,x\n0,1e300\n", R"(log.csv:2: "1e300" in column "x" is not finite once scaled)",
                {.scale = {1e10}});
  check_refused("t,x\n0,1\n#REF!,2\n", R"(log.csv:3: "#REF!" in column "t" is not a time)");
  check_refused("t,x\n0,1\n1,\x1B[2J\n", R"(log.csv:3: "\x1B[2J" in column "x")");
}

TEST_CASE("a column of remarks is not dropped unasked, and the error says how to leave it out") {
  CHECK(refusal("t,x,note\n0,1,checked\n").ends_with(R"(to leave the column out, set "columns")"));
}

TEST_CASE("a mark that could group thousands is ambiguous") {
  CHECK(refusal("t;x\n0;7\n1;1,234\n") ==
        R"(log.csv:3: "1,234" is ambiguous: its mark may be decimal or group thousands; set )"
        R"("decimal" to "." or ",")");
  check_refused("t;x\n0;1.234\n", R"(log.csv:2: "1.234" is ambiguous)");
  check_refused("t,x\n0,\"1,234\"\n", R"(log.csv:2: "1,234" is ambiguous)");
  check_refused("t\tx\ty\n0\t1.234\t0,5\n", R"(log.csv:2: "1.234" is ambiguous)",
                {.columns = {"x"}});
  check_refused("t;x\n0,5;1\n1;1.234\n", R"(log.csv:3: "1.234" is ambiguous)");
  check_refused("t,x\n0.5,\"1,200\"\n", R"(log.csv:2: "1,200" is ambiguous)");
  check_refused("t;x\n0;0,5\n1;1.234\n",
                R"(log.csv:3: "1.234" has another decimal mark than "0,5" on line 2)");
  check_refused("t;x\n0;0.5\n", R"(log.csv:2: "0.5" in column "x" is not a number)",
                {.decimal = ','});
}

TEST_CASE("two separators that fit equally well are ambiguous, until one is given") {
  const std::string file = "1,a;2\n3,b;4\n";
  CHECK(refusal(file) ==
        R"(log.csv:1: the separator is ambiguous: it may be "," or ";"; set "separator")");
  CHECK(read("0,1\n2,5\n", {.separator = ','}).values == Values{1, 5});
  check_refused("0,1\n2,5\n", "log.csv:2: there is no row of data", {.separator = ';'});
}

TEST_CASE("a row with too few or too many cells is refused") {
  CHECK(refusal("t,x,y\n0,1,2\n1,3", {.columns = {"x"}}) ==
        "log.csv:3: the row is cut off: it has 2 of 3 cells; mend it, or put # before it");
  check_refused("t,x,y\n0,1,2\n1,3\n2,4,5\n", "log.csv:3: the row is cut off", {.columns = {"x"}});
  check_refused("t,x,note\n0,1,a\n1,3", "log.csv:3: the row is cut off", {.columns = {"x"}});
  CHECK(refusal("t,x\n0,0,1,5\n") ==
        "log.csv:2: the row has 4 cells, but line 1 has 2; a decimal comma, or a comma in text, "
        "needs quotes round its cell");
  check_refused("0 1\n1 2 3\n", "log.csv:2: the row has 3 cells, but line 1 has 2");
}

TEST_CASE("a short row between spaces is ambiguous") {
  for (const char* row : {"1   4", "1 4 # remark"}) {
    check_refused(fmt::format("time x note\n0 1 a\n{}\n2 5 b\n", row),
                  "log.csv:3: the row has 2 of 3 cells, and spaces do not show",
                  {.columns = {"x"}});
  }
}

TEST_CASE("a stray quote cannot swallow rows") {
  check_refused("t,x,note\n0,1,a\n1,2,\"b\n2,3,c\n",
                "log.csv:3: a quote opens here and is never closed", {.columns = {"x"}});
  check_refused("t,x,note\n0,1,a\n1,2,\"b\n2,3,\"c\n",
                "log.csv:3: a quote opens here and ends in the middle of a cell on line 4",
                {.columns = {"x"}});
}

TEST_CASE("line numbers count the breaks inside quoted cells") {
  check_refused("t,x,note\n0,1,\"a\nb\"\n1,?,c\n", "log.csv:4:", {.columns = {"x"}});
}

TEST_CASE("a fault far into the file is found") {
  check_refused("t,x\n" + repeat("0,1\n", 50'000) + "0,?\n", "log.csv:50002:");
  check_refused("t,x\n" + repeat("0,1\n", 50'000) + std::string(9, '\0'),
                "log.csv:50002: a zero byte");
}

TEST_CASE("a file without data is refused") {
  CHECK(refusal("") == "log.csv: the file is empty");
  check_refused("t,x\n", "log.csv:1: there is no row of data");
  check_refused("t\n1\n2\n", "log.csv:3: there is no row of data");
  check_refused("PK\x03\x04...", "log.csv: this is a workbook");
  check_refused("\x1F\x8B\x08", "log.csv: this file is compressed");
}

TEST_CASE("rows past the limits are refused") {
  check_refused("t,x\n0," + std::string(3 << 20, '1'),
                "log.csv:2: the line is longer than the limit of 1 MiB");
  check_refused("t,x\n0,1\n1,\"" + repeat("2,3\n", 1 << 19),
                "log.csv:3: a quote is not closed within the limit of 1 MiB");
  CHECK(read("0" + repeat(",1", 16'383)).values.size() == 16'383);
  check_refused("0" + repeat(",1", 20'000), "log.csv:1: the row has more than the limit of 16384");
}

TEST_CASE("only a regular file is opened") {
  const kgtest::TempDir folder;
  REQUIRE(mkfifo(folder.path("pipe").c_str(), 0600) == 0);
  CHECK_THROWS_WITH(read_path({.path = folder.path("pipe")}), doctest::Contains("is a pipe"));
  CHECK_THROWS_WITH(read_path({.path = folder.path()}), doctest::Contains("is a folder"));
  CHECK_THROWS_WITH(read_path({.path = folder.path("none.csv")}),
                    doctest::Contains("none.csv: cannot be read: No such file"));
}

}  // namespace csvtest
