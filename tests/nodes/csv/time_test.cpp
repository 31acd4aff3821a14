#include <fmt/core.h>

#include <array>
#include <ctime>
#include <random>

#include "tests/nodes/csv/read.hpp"

namespace csvtest {
namespace {

std::int64_t between(std::string_view first, std::string_view second, std::int64_t unit = 0) {
  return read(fmt::format("t;x\n{};0.5\n{};0.5\n", first, second), {.time_unit = unit}).times.at(1);
}

}  // namespace

TEST_CASE("numeric times are exact to the nanosecond") {
  CHECK(between("1305031098.6659", "1305031098.6758") == 9'900'000);
  CHECK(between("1700000000.000000001", "1.700000000000000003e9") == 2);
  CHECK(between("1700000000000000001", "1700000000000000002", 1) == 1);
  CHECK(between("1683220743362000", "1683220743396000.5", 1000) == 34'000'500);
  CHECK(between("-0.5", "+25e-2") == 750'000'000);
  CHECK(between("1e-999999999999", "0.1", 3'600'000'000'000) == 360'000'000'000);
  CHECK(between("0", "0.3333333333333333333333333333333333333333333") == 333'333'333);
}

TEST_CASE("the distance from the first row is rounded once, to the nearest nanosecond") {
  CHECK(between("0", "0.29999999999999999") == 300'000'000);
  CHECK(between("0", "0.30000000000000004") == 300'000'000);
  CHECK(between("0.0000000004", "0.0000000016") == 1);
  CHECK(between("0", "0.0000000005") == 1);
}

TEST_CASE("the header may state the unit of time, and the option overrides it") {
  check_two_rows({"t_ms,x\n0,1.5\n250,-2\n", "Time (µs),x\n0,1.5\n250000,-2\n",
                  "Time (\xB5s),x\n0,1.5\n250000,-2\n",
                  "#timestamp [ns],x\n0,1.5\n250000000,-2\n"});
  check_two_rows({"t_us,x\n0,1.5\n250,-2\n"}, {.time_unit = 1'000'000});
}

TEST_CASE("dates are read in the forms of ISO 8601") {
  CHECK(between("2024-02-28T23:59:59.999999999Z", "2024-03-01T00:00:00Z") == 86'400'000'000'001);
  CHECK(between("2024-05-01 12:00:00", "2024-05-01 12:00:00,25") == 250'000'000);
  CHECK(between("2024-10-27T02:59:59+02:00", "2024-10-27T02:00:00+0100") == 1'000'000'000);
  CHECK(between("2024-05-01 12:00 UTC", "2024-05-01 08:31 -03:30") == 60'000'000'000);
  CHECK(between("20240501T120000Z", "20240501T130001.5+01") == 1'500'000'000);
  CHECK(between("2024-05-01", "2024/5/1 24:00") == 86'400'000'000'000);
  CHECK(between("2024-05-01 11:59:59 AM", "2024-05-01 12:00:01 PM") == 2'000'000'000);
  CHECK(between("9:59:59.5", "10:00:00") == 500'000'000);
  check_two_rows({"t x\n2024-05-01 12:00:00 1.5\n2024-05-01 12:00:00.25 -2\n"});
}

TEST_CASE("dates agree with the C library's calendar") {
  std::mt19937_64 random(3);
  std::string text = "t,x\n";
  Times expected;
  for (std::time_t time = 0; time < 3'900'000'000; time += random() % 4'000'000) {
    const int zone = static_cast<int>(random() % 25) - 12;
    const std::time_t local = time + zone * 3600;
    std::tm parts{};
    std::array<char, 32> date{};
    std::strftime(date.data(), date.size(), "%FT%T", gmtime_r(&local, &parts));
    text += fmt::format("{}{:+03}:00,0\n", date.data(), zone);
    expected.push_back(time * 1'000'000'000);
  }
  CHECK(read(text).times == expected);
}

TEST_CASE("what is no time is refused") {
  for (const char* cell : {"2023-02-29 12:00:00", "2024-13-01", "2024-05-01T25:00:00",
                           "2024-05-01T12:60:00", "2024-05-01T12:00:00+", "2024-05-01T12:00:00.",
                           "2024-05-01 12:00:00 EST", "12:30", "12:30.5", "inf", "1e999", "5 s"}) {
    check_refused(fmt::format("t,x\n{},1\n", cell),
                  fmt::format(R"(log.csv:2: "{}" in column "t" is not a time)", cell));
  }
  check_refused(
      "t,x\n01/02/2024 12:00,1\n",
      R"(log.csv:2: "01/02/2024 12:00" in column "t" is not an ISO date, and only those)");
  check_refused("t,x\n31.03.2024,1\n",
                R"(log.csv:2: "31.03.2024" in column "t" is not an ISO date)");
}

TEST_CASE("a unit may be joined to the name of the time") {
  check_two_rows({"timeMs,x\n0,1.5\n250,-2\n", "TimeUS,x\n0,1.5\n250000,-2\n",
                  "TIMESTAMPMS,x\n0,1.5\n250,-2\n", "time.ms,x\n0,1.5\n250,-2\n"});
  check_two_rows(
      {"elapsedMillis,x\n0,1.5\n250,-2\n", "status,x\n0,1.5\n0.25,-2\n", "th,x\n0,1.5\n0.25,-2\n"},
      {.time = 0U});
}

TEST_CASE("time may repeat but not run backwards") {
  CHECK(read("t,x\n1,1\n1.0,2\n").times == Times{0, 0});
  CHECK(refusal("t,x\n0,1\n0.2,\n\n0.1,3\n") ==
        R"(log.csv:5: time runs backwards: "0.1" comes after "0.2" on line 3)");
}

TEST_CASE("times of different forms do not mix") {
  check_refused("t,x\n2024-05-01T12:00:00,1\n2024-05-01T12:00:01Z,1\n",
                R"(log.csv:3: the time "2024-05-01T12:00:01Z" has another form)");
  check_refused("t,x\n0,1\n00:00:01,1\n", "log.csv:3: the time");
}

TEST_CASE("Unix milliseconds taken for seconds are refused") {
  CHECK(refusal("t,x\n1700000000000,1\n") ==
        R"(log.csv:2: "1700000000000" in column "t" is too large a time, over 3000 years; set )"
        R"("time_unit" to "ms", "us" or "ns")");
  check_refused("t,x\n1e300,1\n", R"(log.csv:2: "1e300" in column "t" is too large)");
  check_refused("t,x\n0,1\n5e9,1\n", R"(log.csv:3: "5e9" in column "t" is more than the limit)");
}

}  // namespace csvtest
