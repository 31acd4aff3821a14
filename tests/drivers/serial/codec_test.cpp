#include <doctest/doctest.h>

#include "drivers/serial/codec.hpp"
#include "drivers/serial/interpreter.hpp"
#include "tests/drivers/faults/wiretap.hpp"
#include "tests/drivers/serial/splits.hpp"
#include "tests/support/hex.hpp"
#include "tests/support/trials.hpp"

namespace {

namespace serial = device::serial;
using kgtest::from_hex;
using serial::Checksum;
using serial::Field;
using serial::Layout;
using serial::Role;
using serial::Type;
using Rows = std::vector<std::vector<double>>;

constexpr double left_out = -777;  // stands for NaN in a row

struct Decoded {
  Rows rows;
  std::size_t bad = 0;
  std::string complaint;
};

/// It also checks that the split into reads changes nothing.
Decoded decode(const Layout& layout, std::string_view stream, bool at_line_start = true) {
  std::size_t numbers = 0;
  layout.each_field([&](const Field& field, std::size_t) { numbers += field.count; });
  std::mt19937 random(3);
  std::vector<Decoded> all;
  for (const std::size_t longest : {5000, 1, 3, 17}) {
    Decoded own;
    serial::Decoder decoder(layout);
    decoder.restart(at_line_start);
    in_pieces(stream, random, longest, [&](device::Bytes bytes) {
      own.bad += decoder.feed(bytes, [&](const serial::Raw& raw) {
        auto& row = own.rows.emplace_back(raw.begin(), raw.begin() + numbers);
        std::replace_if(
            row.begin(), row.end(), [](double value) { return std::isnan(value); }, left_out);
      });
    });
    own.complaint = decoder.complaint();
    all.push_back(own);
    CHECK(own.rows == all[0].rows);
    CHECK(own.bad == all[0].bad);
  }
  return all[0];
}

std::string encoded(const Layout& layout, const serial::Raw& raw) {
  device::Frame frame;
  return serial::encode(layout, raw, frame) ? std::string(serial::text_of(frame)) : "too long";
}

Layout text_with(std::vector<Field> fields, std::string separator = ",") {
  return {.fields = std::move(fields), .end = "\n", .separator = std::move(separator)};
}

}  // namespace

TEST_CASE("each checksum gives its catalogued value for 123456789") {
  const std::vector<std::pair<Checksum, std::uint32_t>> known{
      {Checksum::sum8, 0xdd},           {Checksum::sum8_negated, 0x23},
      {Checksum::sum8_inverted, 0x22},  {Checksum::xor8, 0x31},
      {Checksum::crc8, 0xf4},           {Checksum::crc8_maxim, 0xa1},
      {Checksum::sum16, 0x1dd},         {Checksum::crc16_modbus, 0x4b37},
      {Checksum::crc16_xmodem, 0x31c3}, {Checksum::crc16_ccitt, 0x29b1},
      {Checksum::crc32, 0xcbf43926}};
  for (const auto& [kind, value] : known) {
    CHECK(serial::checksum_of(kind, serial::bytes_of("123456789")) == value);
  }
}

TEST_CASE("lines are read as devices print them") {
  const Layout pair = text_with({{.count = 2}});
  CHECK(decode(pair, "1,2\r\n 3.5 ,\t-4e2 \n\n+5.,.5,\r-  6,007\r\n").rows ==
        Rows{{1, 2}, {3.5, -400}, {5, 0.5}, {-6, 7}});
  CHECK(decode(pair, "nan,1\n2,ovf\n-inf,3\n,4\n").rows ==
        Rows{{left_out, 1}, {2, left_out}, {left_out, 3}, {left_out, 4}});
  CHECK(decode(text_with({{.count = 2}}, " "), "  1 \t -2\r\n").rows == Rows{{1, -2}});
  CHECK(decode(text_with({{.count = 3}}, "\t"), "1\t\t3\n\t2\t3\n1\t2\t\r\n").rows ==
        Rows{{1, left_out, 3}, {left_out, 2, 3}, {1, 2, left_out}});
  CHECK(decode(text_with({{.prefix = "X: "}, {.prefix = "Y:", .suffix = " mm"}}, " "),
               "X:1 Y:  2mm\n")
            .rows == Rows{{1, 2}});
  CHECK(decode(text_with({{.type = Type::i16, .count = 2, .hex = true}}), "FFFE,0x1f\n").rows ==
        Rows{{-2, 31}});

  Layout scale = text_with({{.role = Role::skip}, {.suffix = "kg"}});
  scale.header = "ST,";
  CHECK(decode(scale, "ST,GS,+  1.25 kg\r\nUS,GS,+  9.00 kg\r\nST,GS,2 lb\r\n").rows ==
        Rows{{0, 1.25}});

  Layout german = text_with({{.count = 2}}, ";");
  german.decimal_comma = true;
  CHECK(decode(german, "1,5;-2\n1.234;5\n").rows == Rows{{1.5, -2}});

  Layout marked = pair;
  marked.header = "<";
  marked.end = ">";
  CHECK(decode(marked, "<1,2><3,4>\r\n<5,6>").rows == Rows{{1, 2}, {3, 4}, {5, 6}});
}

TEST_CASE("a line that is not exactly the layout gives no value, and is counted") {
  const Layout layout = text_with({{.type = Type::u8}, {}});
  for (const std::string line : {"1", "1,2,3", "1,2x", "1 2", "1,2 3", "1,--2", "1,-", "1,1.2.3",
                                 "256,1", "-1,1", "1.5,1", "1,0x10", "1,1e999", "HX711 ready"}) {
    CAPTURE(line);
    const Decoded decoded = decode(layout, line + "\n7,8\n");
    CHECK(decoded.rows == Rows{{7, 8}});
    CHECK(decoded.bad == 1);
  }
  CHECK(decode(layout, "4\x1b\n").complaint ==
        "it sent \"4?\", but a field is not followed by the separator");
  CHECK(decode(layout, "4\n7,8\n1,2 3,4 ").complaint ==
        "it sent \"1,2 3,4 \", but the line does not end");
  Layout chatty = layout;
  chatty.ignore = {"#"};
  CHECK(decode(chatty, "# booting\n\r\n").bad == 0);
}

TEST_CASE("the end of a line is never taken for a whole one") {
  Layout layout = text_with({{}});
  CHECK(decode(layout, "23.4\r\n123.4\r\n", false).rows == Rows{{123.4}});
  for (const std::size_t length : {2000, 2047, 2048, 4000, 4090}) {
    const Decoded decoded = decode(layout, std::string(length, 'x') + "12\n5\n");
    CHECK(decoded.rows == Rows{{5}});
    CHECK(decoded.bad == 1);
  }
  layout.header = "F";
  CHECK(decode(layout, "F1\nF2\n", false).rows == Rows{{1}, {2}});
  CHECK(decode(layout, "1\nF2\n", false).bad == 0);
}

TEST_CASE("an NMEA sentence is read and written") {
  Layout layout = text_with({{.decimals = 2}, {.role = Role::skip}});
  layout.header = "$GPHDT,";
  layout.checksum = Checksum::xor8;
  layout.checksum_from = 1;
  CHECK(decode(layout, "$GPHDT,274.07,T*03\r\n$GPHDT,274.08,T*03\r\n$GPHDT,274.07,T\r\n").rows ==
        Rows{{274.07, 0}});
  layout.fields = {{.suffix = ",T", .decimals = 2}};
  CHECK(encoded(layout, {274.07}) == "$GPHDT,274.07,T*03\n");
}

TEST_CASE("numbers are printed plainly") {
  const Layout layout = text_with(
      {{.count = 2, .decimals = 2}, {.type = Type::i32}, {.type = Type::i16, .hex = true}}, " ");
  CHECK(encoded(layout, {-0.001, 1e7, -12, -2}) == "0.00 10000000.00 -12 FFFE\n");
  CHECK(encoded(layout, {1e300}) == "too long");
}

TEST_CASE("binary layouts give other protocols' published frames") {
  const Layout modbus{.binary = true,
                      .header = from_hex("01 03"),
                      .fields = {{.type = Type::u16, .count = 2}},
                      .checksum = Checksum::crc16_modbus,
                      .big_endian = true};
  CHECK(encoded(modbus, {0, 10}) == from_hex("01 03 00 00 00 0A C5 CD"));
  const Layout roboclaw{.binary = true,
                        .header = from_hex("80 25"),
                        .fields = {{.type = Type::i32, .count = 2}},
                        .checksum = Checksum::crc16_xmodem,
                        .big_endian = true,
                        .big_endian_checksum = true};
  const std::string speeds = from_hex("80 25 00 00 03 E8 FF FF FC 18 82 90");
  CHECK(encoded(roboclaw, {1000, -1000}) == speeds);
  const Decoded decoded = decode(roboclaw, speeds.substr(0, 7) + speeds + speeds);
  CHECK(decoded.rows == Rows{{1000, -1000}, {1000, -1000}});
  CHECK(decoded.bad == 1);

  const Layout mixed{.binary = true,
                     .fields = {{.type = Type::i24},
                                {.type = Type::u24},
                                {.type = Type::f32},
                                {.type = Type::f64},
                                {.type = Type::i8},
                                {.type = Type::i64}},
                     .end = "\r"};
  const std::string bytes = from_hex(
      "00 00 80 00 00 80 00 00 C0 BF 00 00 00 00 00 00 04 40 FF FE FF FF FF FF FF FF FF 0D");
  CHECK(decode(mixed, bytes).rows == Rows{{-8388608, 8388608, -1.5, 2.5, -1, -2}});
  CHECK(encoded(mixed, {-8388608, 8388608, -1.5, 2.5, -1, -2}) == bytes);
}

TEST_CASE("random layouts lose no frame to garbage, and take no damaged one") {
  std::mt19937 random(11);
  for (int trial = 0; trial < kgtest::trials(300); ++trial) {
    Layout layout{
        .binary = trial % 2 == 0, .header = "U", .checksum = Checksum::crc32, .end = "\n"};
    layout.big_endian = random() % 2 == 0;
    serial::Raw raw{};
    const std::size_t count = 1 + random() % 8;
    for (std::size_t i = 0; i < count; ++i) {
      const Field& field = layout.fields.emplace_back(Field{.type = Type(random() % 12)});
      raw[i] = serial::is_whole(field.type) ? field.range()[random() % 2]
                                            : static_cast<double>(random() % 4096) / -8;
    }
    const std::string frame = encoded(layout, raw);
    std::string damaged = frame;
    damaged[random() % (frame.size() - 10 * (layout.binary ? 0 : 1))] ^= 1U << random() % 8;
    std::string stream = random_bytes(random, random() % 300) + "\n";
    stream.append(frame).append(damaged).append("\n").append(frame);
    CHECK(decode(layout, stream).rows == Rows(2, {raw.begin(), raw.begin() + count}));

    // With no checksum, anything that looks like numbers reaches the parser.
    layout = text_with(layout.fields);
    std::string soup = random_bytes(random, 200);
    for (char& letter : soup) {
      letter = "0123456789,,,\n\n.-+e x\tnaf"[static_cast<std::uint8_t>(letter) % 25];
    }
    for (const std::vector<double>& row : decode(layout, soup).rows) {
      CHECK((row[0] == left_out || layout.fields[0].holds(row[0])));
    }
  }
}

TEST_CASE("counters, clocks, statuses and faults mean what they say") {
  const Layout layout =
      text_with({{.type = Type::u8, .role = Role::counter, .wraps_at = 256},
                 {.type = Type::u16, .role = Role::clock, .scale = 0.001, .wraps_at = 65536},
                 {.count = 2, .scale = 0.5, .offset = 1, .invalid = {99}, .valid = {0, 100}},
                 {.role = Role::status, .valid = {1, 1}},
                 {.role = Role::fault}});
  constexpr device::Instant ms = device::millisecond;
  serial::Interpreter interpreter(layout);
  serial::Meaning meaning = interpreter.read(layout, {254, 65530, 4, 6, 1, 0}, 1000 * ms);
  CHECK(meaning.reading.invalid == 0);
  CHECK(meaning.reading.values[3] == 4);
  CHECK(meaning.fault == nullptr);

  meaning = interpreter.read(layout, {1, 24, 4, 99, 1, 0}, 1035 * ms);
  CHECK(meaning.lost == 2);
  CHECK(meaning.reading.values[0] == 257);
  CHECK(meaning.reading.values[1] == doctest::Approx(65.56).epsilon(1e-9));
  CHECK(std::abs(meaning.measured - 1030 * ms) < ms / 10);
  CHECK(meaning.reading.invalid == 0b100);

  CHECK(interpreter.read(layout, {1, 24, 4, 6, 1, 0}, 1040 * ms).repeated);
  CHECK(interpreter.read(layout, {2, 34, 101, 6, 1, 0}, 1045 * ms).reading.invalid == 0b100);
  meaning = interpreter.read(layout, {3, 44, 4, 6, 0, 7}, 1055 * ms);
  CHECK((meaning.reading.invalid & 0b111U) == 0b111);
  CHECK(meaning.fault_code == 7);
  CHECK(interpreter.read(layout, {4, 54, 4, 6, 1, serial::absent}, 1065 * ms).fault_code == -1);
}
