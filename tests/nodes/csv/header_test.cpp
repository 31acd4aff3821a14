#include "tests/nodes/csv/read.hpp"

namespace csvtest {

TEST_CASE("titles and settings above the header are passed over") {
  const std::vector<std::string> files{
      "Run 3, left arm\nt,x\n0,1.5\n0.25,-2\n",
      "Run 3;\n;\nt;x\n0;1,5\n0,25;-2\n",
      "Rate,100\nCalibration,1.0,2.0\nAuthor,Ann\n\nt,x\n0,1.5\n0.25,-2\n",
      "2024-05-01\nt,x\n0,1.5\n0.25,-2\n",
      "2024-05-01,\nt,x\n0,1.5\n0.25,-2\n",
      "3 axis log of t and x\nt x\n0 1.5\n0.25 -2\n",
      "t    x\n---- ---\n0    1.5\n0.25 -2\n",
      "t,x\n# a remark\n0,1.5\n0.25,-2\n",
      repeat("# a long licence\n", 5000) + "t,x\n0,1.5\n0.25,-2\n",
      repeat("gain,2\n", 300) + "t,x\n0,1.5\n0.25,-2\n"};
  check_two_rows(files);
  check_two_rows(files, {.time = "t", .columns = {"x"}});
  check_two_rows(files, {.time = 0U, .columns = {1U}});
}

TEST_CASE("a header may be a comment") {
  check_two_rows({"# made by a script\n# t x\n0 1.5\n0.25 -2\n", "%t,x\n0,1.5\n0.25,-2\n",
                  "# t, x\n0 1.5\n0.25 -2\n", "# t x\n0,1.5\n0.25,-2\n",
                  "#t [s],x [rad s^-1]\n# second run\n0,1.5\n0.25,-2\n",
                  "#,t,x\n1,0,1.5\n2,0.25,-2\n", "# x t\nt x\n0 1.5\n0.25 -2\n"},
                 {.time = "t", .columns = {"x"}});
}

TEST_CASE("a comment with as many words as columns is not forced to be the header") {
  check_two_rows({"# second run\n0 1.5\n0.25 -2\n"});
}

TEST_CASE("names match in any case, trimmed, and without their unit") {
  check_two_rows(
      {"TIME,gyro x\n0,1.5\n0.25,-2\n", " Time (s) , Gyro  X [deg/s]\n0,1.5\n0.25,-2\n",
       "Time (s) \"Gyro X\" (deg/s)\n0 1.5\n0.25 -2\n", "time,\"Gyro\nX\"\n0,1.5\n0.25,-2\n"},
      {.time = "time", .columns = {" Gyro x "}});
  check_two_rows({"ВРЕМЯ;HÖHE\n0;1,5\n0,25;-2\n"}, {.time = "время", .columns = {"höhe"}});
}

TEST_CASE("the closest kind of match wins") {
  const std::string file = "t,x,X,y (raw),y,z (m),z (ft)\n0,1,2,3,4,5,6\n";
  CHECK(read(file, {.columns = {"X", "x", "Y", "Z (ft)"}}).values == Values{2, 1, 4, 6});
  CHECK(refusal(file, {.columns = {"z"}}) ==
        R"x(log.csv:1: "z" is ambiguous: it fits the columns 5 "z (m)", 6 "z (ft)"; give a whole )x"
        "name or a number");
}

TEST_CASE("numbers count from 0, and digits as text are a name first") {
  CHECK(read("t,a,b\n0,1,2\n", {.columns = {2U, "1", 2U}}).values == Values{2, 1, 2});
  CHECK(read("time,2,1\n0,10,20\n", {.columns = {"1", 1U}}).values == Values{20, 10});
}

TEST_CASE("a header of two lines names each column by both") {
  const std::string file = "Zeit;Gyro;;Accel;;\n;X;Y;X;Y;\n0;1;2;3;4\n";
  CHECK(read(file, {.time = "zeit", .columns = {"accel y", "Gyro X"}}).values == Values{4, 1});
  CHECK(read(file, {.time = 0U, .columns = {"Accel X"}}).values == Values{3});
  check_refused(file, R"(log.csv:1: "x" is ambiguous)", {.time = 0U, .columns = {"x"}});
  check_two_rows({"time,x\nms,m\n0,1.5\n250,-2\n", "time,x\n[ms],[m]\n0,1.5\n250,-2\n",
                  "Robot,Arm\ntime_ms,x\n0,1.5\n250,-2\n"},
                 {.time = 0U, .columns = {"x"}});
}

TEST_CASE("by default the time is the column so named, and the values are all the others") {
  CHECK(read("a,Timestamp,b\n1,5,2\n").values == Values{1, 2});
  CHECK(read(",t,a\n0,5,2\n1,6,3\n").values == Values{2, 3});
  CHECK(refusal("a,b\n0,1\n") ==
        R"(log.csv:1: it is not clear which column is the time, so set "time"; the columns are )"
        R"(0 "a", 1 "b")");
  check_refused("t,time,x\n0,0,1\n", "log.csv:1: it is not clear");
}

TEST_CASE("an unknown column's error lists the columns and the nearest") {
  CHECK(refusal("Log\ntime,speed (m/s),angle\n0,1,2\n", {.columns = {"sped"}}) ==
        R"x(log.csv:2: there is no column "sped" (did you mean "speed (m/s)"?); the columns are )x"
        R"x(0 "time", 1 "speed (m/s)", 2 "angle")x");
  CHECK(refusal("0,1\n", {.columns = {"x"}}) ==
        R"(log.csv:1: there is no column "x"; the file has no header that fits its rows, so give )"
        "a number from 0 to 1");
  check_refused("t,x\n0,1\n", "log.csv:1: there is no column 2, counted from 0", {.columns = {2U}});
  check_refused("t,H\xF6he\n0,1\n",
                R"(log.csv:1: there is no column "Höhe" ("H\xF6he" is not UTF-8)",
                {.columns = {"Höhe"}});
}

TEST_CASE("a damaged first row is not taken for a title") {
  check_refused("t,x\n0..1,1\n1,2\n2,3\n", R"(log.csv:2: "0..1" in column "t" is not a time)");
  check_refused("t,x\n0,oops\n1,2\n2,3\n", R"(log.csv:2: "oops" in column "x" is not a number)");
  check_refused("t,x\n0\n1,2\n2,3\n", "log.csv:2: the row is cut off");
  check_refused("O.1,1\n1,2\n2,3\n", R"(log.csv:1: "O.1" in column 0 is not a time)");
}

TEST_CASE("a line of words among the rows does not discard those before it") {
  check_refused("t,x\n0,1\nt,x\n1,2\n2,3\n", R"(log.csv:3: "t" in column "t" is not a time)");
  check_refused("t,x\n0,1\nt,x\n1,2\n", "log.csv:3:", {.time = "t", .columns = {"x"}});
  check_refused("0 1\n1 2\nlink lost at this time\n2 3\n", "log.csv:3:");
  check_refused("0,1\n1,2\nlost,link\n2,3\n", "log.csv:3:");
}

TEST_CASE("the output of rostopic echo is read, in nanoseconds") {
  const std::string file = "%time,field.x\n1000000000,1.5\n1250000000,-2\n";
  check_two_rows({file});
  check_two_rows({file}, {.time = "%time", .columns = {"field.x"}});
  check_two_rows({"#t,x\n0,1.5\n0.25,-2\n"}, {.time = "#t"});
}

TEST_CASE("names that are aligned with spaces may hold single ones") {
  check_two_rows({"Time (s)   Pos X (m)   y\n0   1.5   2\n0.25   -2   4\n",
                  "# y  Pos X (m)  Time (s)\n2 1.5 0\n4 -2 0.25\n"},
                 {.time = "time", .columns = {"pos x"}});
}

TEST_CASE("R's row names need no name above them, but other extra cells do") {
  check_two_rows({"\"time\" \"x\"\n\"1\" 0 1.5\n\"2\" 0.25 -2\n",
                  "\"time\",\"x\"\n\"a\",0,1.5\n\"b\",0.25,-2\n"});
  check_refused("\"t\",\"x\"\n\"0\",\"1\",\"2\"\n", "log.csv:2: the row has 3 cells");
  check_refused("\"t\",\"x\"\n0,1,2\n", "log.csv:2: the row has 3 cells");
}

}  // namespace csvtest
