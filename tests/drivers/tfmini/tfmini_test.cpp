#include <doctest/doctest.h>

#include <sstream>

#include "drivers/tfmini/codec.hpp"
#include "tests/drivers/faults/wiretap.hpp"
#include "tests/drivers/serial/splits.hpp"
#include "tests/support/files.hpp"
#include "tests/support/hex.hpp"
#include "tests/support/trials.hpp"

namespace {

namespace tfmini = device::tfmini;

std::vector<tfmini::Reading> readings_in(std::string_view stream, std::mt19937& random) {
  std::vector<tfmini::Reading> readings;
  device::Scanner scanner;
  in_pieces(stream, random, 20, [&](device::Bytes bytes) {
    scanner.feed(bytes, tfmini::match, [&](device::Bytes frame) {
      readings.push_back(tfmini::decode({tfmini::Model::s}, frame));
    });
  });
  return readings;
}

std::optional<double> distance_of(const tfmini::Settings& settings, int counts, int strength) {
  device::Frame frame{0x59, 0x59};
  frame.add_little_endian<std::uint16_t>(counts);
  frame.add_little_endian<std::uint16_t>(strength);
  frame.add(device::Frame{0, 0, 0});
  return tfmini::decode(settings, frame).distance;
}

}  // namespace

TEST_CASE("a TFmini's frames are found after any garbage") {
  const std::string frame = kgtest::from_hex("59 59 7B 00 F4 01 C8 08 F2");
  CHECK(device::serial::text_of(tfmini::encode({tfmini::Model::s}, 1.23, 500)) == frame);
  std::mt19937 random(5);
  for (int trial = 0; trial < kgtest::trials(500); ++trial) {
    // One in 256 false starts has a good checksum, and may cost the first true frame.
    std::string stream = random_bytes(random, random() % 100) + frame.substr(0, random() % 9);
    const auto readings = readings_in(stream.append(frame).append(frame), random);
    REQUIRE(!readings.empty());
    CHECK(readings.back().distance == 1.23);
    CHECK(readings.back().strength == 500);
    CHECK(*readings.back().temperature == doctest::Approx(298.15));
  }
}

TEST_CASE("no model's mark for a missing distance passes as one") {
  using enum tfmini::Model;
  CHECK(distance_of({original}, 30, 20) == 0.3);
  CHECK(distance_of({s}, 1199, 100) == 11.99);
  CHECK(distance_of({plus, 1000}, 1234, 100) == 1.234);
  CHECK(!distance_of({original}, 29, 500));
  CHECK(!distance_of({original}, 100, 19));
  CHECK(!distance_of({plus}, 100, 99));
  for (const tfmini::Model model : {original, s, plus}) {
    CHECK(!distance_of({model}, 100, 0xffff));
    CHECK(!distance_of({model}, 1200, 500));
    for (const int mark : {0, 0xffff, 0xfffe, 0xfffc}) {
      CHECK(!distance_of({model}, mark, 500));
      CHECK(!distance_of({model, 1000}, mark, 500));
    }
  }
}

TEST_CASE("of the frames that owners posted, only the good one is read" *
          doctest::skip(!kgtest::has_data())) {
  std::istringstream table(kgtest::read_file(kgtest::data_path("serial/tfmini/frames.tsv")));
  std::string stream;
  std::string row;
  for (std::getline(table, row); std::getline(table, row);) {
    stream += kgtest::from_hex(row.substr(0, row.find('\t')));
  }
  REQUIRE(stream.size() == 72);
  std::mt19937 random(6);
  for (int trial = 0; trial < 100; ++trial) {
    const auto readings = readings_in(stream + stream, random);
    REQUIRE(readings.size() == 2);
    CHECK(readings[1].distance == 2.07);
    CHECK(readings[1].strength == 8971);
    CHECK(*readings[1].temperature == doctest::Approx(273.15 + 58));
  }
}
