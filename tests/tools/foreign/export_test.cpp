// `kinegraph export` on files that other programs wrote.
#include <algorithm>
#include <cmath>
#include <sstream>

#include "tests/runtime/messages/bag.hpp"
#include "tests/runtime/messages/payload.hpp"
#include "tests/support/process.hpp"

namespace kgtest {
namespace {

Finished export_path(const std::string& path, const Words& patterns = {}) {
  Words words{"export", path, "--csv", "-"};
  for (const std::string& pattern : patterns) {
    words.insert(words.end(), {"--signals", pattern});
  }
  return Desk().run(words);
}

Finished export_bytes(const std::string& bytes, const Words& patterns = {}) {
  const TempDir folder;
  return export_path(folder.write("log.mcap", bytes), patterns);
}

void check_told(const Finished& run, int status, const std::string& message) {
  INFO(run.err);
  INFO(message);
  CHECK(run.status == status);
  CHECK(contains(run.err, message));
}

std::size_t rows_of(const Finished& run) {
  return std::count(run.out.begin(), run.out.end(), '\n') - 1;
}

std::string two_topics() {
  Bag bag;
  const auto b = bag.ros_channel("/b", "string s\nint64[] v");
  const auto a = bag.channel("/a");
  bag.add(b, 500 * ms, Cdr().text("x").put(2U, std::int64_t{9007199254740993}, INT64_MIN).bytes());
  bag.add(b, 2000 * ms + 1, Cdr().text("x").put(1U, std::int64_t{7}).bytes());
  bag.close_chunk();
  bag.add(a, 100 * ms, R"({"x": 0.1, "on": true})");
  bag.add(a, 500 * ms, R"({"x": 0.30000000000000004, "on": false})");
  bag.add(a, 500 * ms, R"({"x": 3, "on": null})");
  bag.add(bag.channel("/pose", "protobuf"), 0, "...");
  return bag.finish();
}

}  // namespace

TEST_CASE("the table has a row for each time, in order, with held and exact numbers") {
  const Finished run = export_bytes(two_topics());
  CHECK(run.out ==
        "time,/a.x,/a.on,/b.v.0,/b.v.1\n"
        "0.1,0.1,1,,\n"
        "0.5,0.30000000000000004,0,9007199254740993,-9223372036854775808\n"
        "0.5,3,,9007199254740993,-9223372036854775808\n"
        "2.000000001,3,,7,\n");
  check_told(run, 0, R"(topic "/pose" is left out: its encoding is "protobuf")");
}

TEST_CASE("patterns choose columns, and one that matches nothing is refused") {
  const Finished run = export_bytes(two_topics(), {"/b.v.1", "/a.o*"});
  CHECK(run.err == "");
  CHECK(run.out.starts_with("time,/a.on,/b.v.1\n0.1,1,\n"));
  CHECK(export_bytes(two_topics(), {"/a"}).out.starts_with("time,/a.x,/a.on\n"));
  check_told(export_bytes(two_topics(), {"/a.onn"}), 2,
             R"(no numeric field matches "/a.onn"; did you mean "/a.on"?)");
  check_told(export_bytes(two_topics(), {"/pose"}), 2, "protobuf");
}

TEST_CASE("names stay text in a spreadsheet and a terminal, and stay apart") {
  Bag bag;
  for (const char* topic : {"=1+1", "a,\"b\"", "c;@d", "e\n\x1b\xff", "time"}) {
    bag.add(bag.channel(topic), 0, "1");
  }
  CHECK(export_bytes(bag.finish()).out == R"(time,'=1+1,"a,""b""","c;'@d",e\x0a\x1b\xff,time (2))"
                                          "\n0,1,1,1,1,1\n");
}

TEST_CASE("values that are not finite are written as a run writes them") {
  Bag bag;
  bag.add(bag.ros_channel("v", "float64[3] x"), 0,
          Cdr().put(-std::nan(""), -HUGE_VAL, -0.0).bytes());
  CHECK(export_bytes(bag.finish()).out == "time,v.x.0,v.x.1,v.x.2\n0,nan,-inf,-0\n");
}

TEST_CASE("images, text and malformed messages are left out, each with a warning") {
  Bag bag;
  const auto image = bag.ros_channel("/image", "uint32 width\nuint8[] data");
  bag.add(image, 0, Cdr().put(5000U, 5000U).bytes() + std::string(5000, '\1'));
  bag.add(image, ms, Cdr().put(1U).bytes());
  bag.add(bag.channel("/say"), 0, R"("hello")");
  const Finished run = export_bytes(bag.finish());
  CHECK(run.out == "time,/image.width\n0,5000\n");
  check_told(run, 0, R"(arrays of more than 4096 elements are left out, such as "data")");
  check_told(run, 0, "1 of 2 messages cannot be read");
  check_told(run, 0, R"(topic "/say" is left out: it holds no number)");
}

TEST_CASE("a cut file is exported up to the cut, and a damaged chunk is named and passed") {
  const ThreeChunks file;
  const Finished cut = export_bytes(file.bytes.substr(0, file.third + 20));
  check_told(cut, 0, "warning");
  CHECK(cut.out == "time,/t.x\n0,0\n0.1,1\n");
  const Finished damaged = export_bytes(file.damaged());
  check_told(damaged, 1, "chunk 2");
  CHECK(std::count(damaged.err.begin(), damaged.err.end(), '\n') == 1);
  CHECK(damaged.out == "time,/t.x\n0,0\n0.2,2\n");
}

TEST_CASE("channels that a damaged chunk defined are found in the summary" *
          doctest::skip(!has_data())) {
  std::string bytes = read_file(data_path("mcap/json_protobuf_zstd.mcap"));
  bytes[200] ^= 1;
  const Finished run = export_bytes(bytes);
  check_told(run, 1, "chunk 1");
  const std::string whole = export_path(data_path("mcap/json_protobuf_zstd.mcap")).out;
  REQUIRE(rows_of(run) > 100);
  CHECK(whole.ends_with(run.out.substr(run.out.rfind(','))));
}

TEST_CASE("a refused export loses no file, and a full disk is a fault") {
  const Desk desk;
  const std::string bytes = two_topics();
  desk.write("log.mcap", bytes);
  desk.write("old.csv", "precious");
  CHECK(desk.run({"export", "log.mcap", "--csv", "./log.mcap"}).status == 2);
  CHECK(desk.run({"export", "log.mcap", "--csv", "old.csv", "--signals", "none"}).status == 2);
  CHECK(desk.read("log.mcap") == bytes);
  CHECK(desk.read("old.csv") == "precious");
  check_told(desk.run({"export", "log.mcap", "--csv", "no/folder.csv"}), 2, "cannot write");
  check_told(desk.run({"export", "log.mcap", "--csv", "/dev/full"}), 3, "cannot write");
}

TEST_CASE("other writers' files give a row for each message with numbers" *
          doctest::skip(!has_data())) {
  const Finished types = export_path(data_path("mcap/ros2_cdr_test.mcap"));
  CHECK(types.err == "");
  CHECK(rows_of(types) == 7);
  const Finished services = export_path(data_path("mcap/ros2_topics_and_services.mcap"));
  CHECK(services.err == "");
  CHECK(rows_of(services) == 13);
  CHECK(rows_of(export_path(data_path("mcap/ros2_talker.mcap"))) == 10);
  CHECK(export_path(data_path("mcap/conformance/NoData.mcap")).out == "time\n");
  check_told(export_path(data_path("mcap/conformance/TenMessages.mcap")), 2,
             R"(its encoding is "a")");
}

TEST_CASE("the mouse's positions add up as another reader found" * doctest::skip(!has_data())) {
  const Finished run = export_path(data_path("mcap/json_protobuf_zstd.mcap"));
  check_told(run, 0, R"(topic "pose" is left out: its encoding is "protobuf")");
  CHECK(run.out.starts_with("time,mouse.clientX,mouse.clientY\n0,1022.6953125,1171.1796875\n"));
  CHECK(run.out == export_path(data_path("mcap/json_protobuf_lz4_repacked.mcap")).out);
  std::istringstream lines(run.out.substr(run.out.find('\n') + 1));
  double sum = 0;
  for (std::string line; std::getline(lines, line);) {
    sum += std::stod(line.substr(line.find(',') + 1));
  }
  CHECK(sum == 316469.546875);
}

}  // namespace kgtest
