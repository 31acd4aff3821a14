#include <doctest/doctest.h>

#include <random>

#include "drivers/dynamixel/bus.hpp"
#include "drivers/dynamixel/servos.hpp"
#include "tests/support/columns.hpp"
#include "tests/support/files.hpp"
#include "tests/support/hex.hpp"
#include "tests/support/trials.hpp"

namespace device::dynamixel {
namespace {

using Data = std::vector<std::uint8_t>;
constexpr std::array versions{Version::one, Version::two};

using kgtest::hex;

Data data_of(Bytes bytes) { return {bytes.begin(), bytes.end()}; }

/// The packets in a stream that comes in reads of random lengths.
std::vector<Data> scan(Version version, Bytes stream, std::mt19937& random) {
  std::vector<Data> found;
  Scanner scanner;
  while (!stream.empty()) {
    const std::size_t count = std::min<std::size_t>(stream.size(), 1 + random() % 30);
    scanner.feed(
        stream.first(count), [&](Bytes bytes) { return match_packet(version, bytes); },
        [&](Bytes bytes) { found.push_back(data_of(bytes)); });
    stream = stream.subspan(count);
  }
  return found;
}

/// Rich in the bytes of a header.
Data awkward_bytes(std::mt19937& random, std::size_t count) {
  Data bytes(count);
  for (std::uint8_t& byte : bytes) {
    byte = random() % 5 == 0 ? random() : header[random() % 4];
  }
  return bytes;
}

/// One emulated MX-64 with id 1.
struct Bench {
  explicit Bench(Version own) : version(own), servos(own) {
    servos.all.push_back({Servo(version, 1, models[1], 0)});
  }
  Servo& servo() { return servos.all[0].servo; }
  Data hear(Bytes bytes) {
    Frame replies;
    servos.receive(bytes, 0.001, replies);
    return data_of(replies);
  }
  /// The error byte of the reply.
  int write(const std::string& parameters) {
    Frame frame;
    add_packet(frame, version, 1, do_write, hex(parameters));
    return hear(frame).at(version == Version::one ? 4 : 8);
  }

  Version version;
  Servos servos;
};

TEST_CASE("the maker's packets are found in any split, and are built again byte for byte" *
          doctest::skip(!kgtest::has_data())) {
  std::mt19937 random(1);
  for (const Version version : versions) {
    const bool old = version == Version::one;
    const std::string file = old ? "protocol1.tsv" : "protocol2.tsv";
    std::vector<Data> packets;
    Data stream;
    for (const std::string& row :
         kgtest::split(kgtest::read_file(kgtest::data_path("serial/dynamixel/" + file)), '\n')) {
      const std::vector<std::string> cells = kgtest::split(row, '\t');
      if (cells[0] == "kind") {
        continue;
      }
      const Data& bytes = packets.emplace_back(hex(cells[1]));
      stream.insert(stream.end(), bytes.begin(), bytes.end());
      const Packet packet = packet_of(version, bytes);
      CHECK(reply_of(version, packet).has_value() == (old || cells[0] == "status"));
      Frame again;
      add_packet(again, version, packet.id, packet.code, packet.parameters);
      CHECK(data_of(again) == bytes);
      if (const std::size_t at = cells[2].find("value "); at != std::string::npos) {
        const Bytes value = reply_of(version, packet).value_or(Reply()).data;
        CHECK((old ? value[0] : little_endian<int>(value, 0)) ==
              std::stoi(cells[2].substr(at + 6)));
        CHECK(packet.id == std::stoi(cells[2].substr(3)));
      }
    }
    CHECK(packets.size() == (old ? 12 : 15));
    for (int trial = 0; trial < kgtest::trials(200); ++trial) {
      REQUIRE(scan(version, stream, random) == packets);
    }
  }
}

TEST_CASE("reads and sync writes are the maker's own examples") {
  Frame frame;
  const auto built = [&] { return data_of(std::exchange(frame, {})); };
  add_read(frame, Version::one, hex("01"), v1::temperature);
  CHECK(built() == hex("FF FF 01 04 02 2B 01 CC"));
  add_read(frame, Version::two, hex("01"), v2::position);
  CHECK(built() == hex("FF FF FD 00 01 07 00 02 84 00 04 00 1D 15"));
  add_read(frame, Version::two, hex("01 02"), v2::position);
  CHECK(built() == hex("FF FF FD 00 FE 09 00 82 84 00 04 00 01 02 CE FA"));
  Bus{Version::two, Mode::position, {1, 2}}.add_goals(frame, {150, 170});
  CHECK(built() == hex("FF FF FD 00 FE 11 00 83 74 00 04 00 01 96 00 00 00 02 AA 00 00 00 82 87"));
  add_sync_write(frame, Version::one, hex("00 01"), {30, 4},
                 [](std::size_t i) { return i == 0 ? 16 + (336 << 16) : 544 + (864 << 16); });
  CHECK(built() == hex("FF FF FE 0E 83 1E 04 00 10 00 50 01 01 20 02 60 03 67"));
  // By hand: a bulk read, a wheel at 300 clockwise, and a position of -1 at speed 2.
  add_read(frame, Version::one, hex("01 02"), v1::position);
  CHECK(built() == hex("FF FF FE 09 92 00 02 01 24 02 02 24 17"));
  Bus{Version::one, Mode::velocity, {1}}.add_goals(frame, {-300});
  CHECK(built() == hex("FF FF FE 07 83 20 02 01 2C 05 23"));
  Bus{Version::one, Mode::multi_turn, {1}, 2}.add_goals(frame, {-1});
  CHECK(built() == hex("FF FF FE 09 83 1E 04 01 FF FF 02 00 52"));
}

TEST_CASE("a stuffed reply gives signed values in SI") {
  const Data bytes = hex("FF FF FD 00 01 0F 00 55 00 FF FF FD FD FF FF FF 00 08 00 00 49 F0");
  REQUIRE(match_packet(Version::two, bytes).kind == Match::Kind::frame);
  const Packet packet = packet_of(Version::two, bytes);
  Table table;
  table.put(126, reply_of(Version::two, packet).value_or(Reply()).data);
  const Measurement found =
      measurement_of(Version::two, Mode::position, models[1], table).value_or(Measurement());
  CHECK(found.count == 2048);
  CHECK(found.current == doctest::Approx(-0.00336));
  CHECK(found.velocity == doctest::Approx(-0.0719425));
  CHECK(value_of(Version::two, Mode::position, 3072) == doctest::Approx(1.5707963));
}

TEST_CASE("1.0 has a sign bit, and a reading that no servo gives is refused") {
  Table table;
  table.put(36, hex("00 04 2C 05 00 06 78 28"));
  table.put(68, hex("64 08"));
  const Measurement found =
      measurement_of(Version::one, Mode::position, models[1], table).value_or(Measurement());
  CHECK(found.count == 1024);
  CHECK(found.velocity == doctest::Approx(-3.581416));  // 34.2 rpm
  CHECK(found.effort == doctest::Approx(-3).epsilon(0.002));
  CHECK(found.current == doctest::Approx(0.45));
  CHECK(found.voltage == doctest::Approx(12));
  CHECK(found.temperature == doctest::Approx(313.15));
  table.put(36, hex("00 10"));
  CHECK(!measurement_of(Version::one, Mode::position, models[1], table));
}

TEST_CASE("a full bus is written in packets that a servo can hold") {
  for (const Version version : versions) {
    Bus bus{version, Mode::multi_turn, Data(most_servos), 0, version == Version::one ? 0 : 5};
    Servos servos(version);
    Goals goals{};
    for (std::size_t i = 0; i < most_servos; ++i) {
      bus.ids[i] = 252 - i;
      goals[i] = static_cast<std::int32_t>(100 * i);
      servos.all.push_back({Servo(version, bus.ids[i], models[0], 0)});
    }
    Frame frame;
    Frame replies;
    bus.add_engagement(frame, goals);
    servos.receive(frame, 0.001, replies);
    CHECK(replies.empty());
    for (std::size_t i = 0; i < most_servos; ++i) {
      CHECK(servos.all[i].servo.has_torque());
      CHECK(servos.all[i].servo.goal() == doctest::Approx((goals[i] - 2048) / 651.8986469));
    }
  }
}

TEST_CASE("any parameters survive, and a packet is found again after garbage") {
  std::mt19937 random(3);
  for (int trial = 0; trial < kgtest::trials(2000); ++trial) {
    const Version version = versions.at(trial % 2);
    const Data parameters = awkward_bytes(random, random() % 40);
    Frame packet;
    add_packet(packet, version, random() % 253, do_write, parameters);
    REQUIRE(data_of(packet_of(version, packet).parameters) == parameters);
    Frame stream;
    stream.add(awkward_bytes(random, random() % 30));
    stream.add(Bytes(packet).first(random() % packet.size()));
    // A false start of 1.0 can claim 143 bytes, and one in 256 has the right checksum.
    const std::size_t copies = version == Version::one ? 50 : 2;
    for (std::size_t i = 0; i < copies && stream.room() > packet.size(); ++i) {
      stream.add(packet);
    }
    const std::vector<Data> found = scan(version, stream, random);
    REQUIRE(std::count(found.begin(), found.end(), data_of(packet)) > 0);
  }
}

TEST_CASE("no packet with one wrong bit passes") {
  for (const Version version : versions) {
    Frame packet;
    add_reply(packet, version, 1, 0, hex("A6 00 00 00"));
    for (std::size_t bit = 0; bit < 8 * packet.size(); ++bit) {
      Frame damaged = packet;
      damaged[bit / 8] ^= 1U << bit % 8;
      CHECK(match_packet(version, damaged).kind != Match::Kind::frame);
    }
  }
}

TEST_CASE("emulated servos give only sound replies to random instructions") {
  constexpr std::array codes{do_ping,      do_read,       do_write,    do_reboot,
                             do_sync_read, do_sync_write, do_bulk_read};
  std::mt19937 random(4);
  for (const Version version : versions) {
    Bench bench(version);
    int answered = 0;
    for (int trial = 0; trial < kgtest::trials(20000); ++trial) {
      Data parameters(random() % 9);
      for (std::uint8_t& byte : parameters) {
        byte = random() % 2 == 0 ? random() % 3 : random();
      }
      Frame packet;
      add_packet(packet, version, trial % 2 == 0 ? 1 : broadcast, codes[random() % 7], parameters);
      bench.servo().step({}, 0.001);
      if (const Data reply = bench.hear(packet); !reply.empty()) {
        ++answered;
        REQUIRE(match_packet(version, reply).kind == Match::Kind::frame);
      }
    }
    CHECK(answered >= kgtest::trials(10000));
  }
}

TEST_CASE("an emulated servo refuses what the manual says, and its watchdog stops it") {
  Bench bench(Version::two);
  CHECK(bench.write("74 00 00 10 00 00") == 6);  // beyond the position limit
  CHECK(bench.write("74 00 00 08") == 5);        // half an item
  CHECK(bench.write("0B 00 01") == 0);           // velocity mode
  CHECK(bench.write("40 00 01") == 0);
  CHECK(bench.write("0B 00 03") == 7);  // EEPROM, with torque on
  CHECK(bench.write("62 00 05") == 0);
  CHECK(bench.write("68 00 32 00 00 00") == 0);
  for (int i = 0; i < 300; ++i) {
    bench.servo().step({}, 0.001);
  }
  CHECK(std::abs(bench.servo().shaft() - 1.199 * 0.1) < 0.002);  // 11.45 rpm for 100 ms
  CHECK(bench.write("68 00 32 00 00 00") == 4);
  CHECK(bench.write("62 00 00") == 0);
  CHECK(bench.write("68 00 32 00 00 00") == 0);

  Bench old(Version::one);
  CHECK(old.hear(hex("FF FF 01 02 01 FB")) == hex("FF FF 01 02 00 FC"));
  CHECK(old.write("1E 00 10") == 2);
  old.servo().step({.angle = {}, .effort = {}, .temperature = 360, .overloaded = true}, 0.001);
  CHECK(old.hear(hex("FF FF 01 02 01 FB")) == hex("FF FF 01 02 24 D8"));
}

}  // namespace
}  // namespace device::dynamixel
