// Devices' frames. Each input is read as a stream, and is also sent as the content of a frame with
// a good checksum, which mutation would seldom hit on.
#include "drivers/dynamixel/servos.hpp"
#include "drivers/joystick/codec.hpp"
#include "drivers/maestro/codec.hpp"
#include "drivers/mavlink/codec.hpp"
#include "drivers/roboclaw/codec.hpp"
#include "drivers/sbus/codec.hpp"
#include "drivers/tfmini/codec.hpp"
#include "drivers/xsens/codec.hpp"
#include "drivers/xsens/sample.hpp"
#include "tests/fuzz/stream.hpp"

namespace fuzz::devices {

using device::Bytes;
using device::Frame;
using Pieces = std::vector<std::string_view>;

namespace dynamixel {
using namespace device::dynamixel;

/// The first byte chooses the protocol.
bool check(std::string_view input) {
  const Version version = take_byte(input) % 2 == 1 ? Version::one : Version::two;
  const auto match = [&](Bytes bytes) { return match_packet(version, bytes); };
  const Inputs found = frames_in(input, match);
  for (const std::string& bytes : found) {
    const Packet packet = packet_of(version, as_bytes(bytes));
    const std::optional<Reply> reply = reply_of(version, packet);
    expect(!reply || reply->data.size() + reply_overhead(version) <= bytes.size(),
           "a reply's data fit its packet");
  }

  // As instructions to the emulated servos: each is a length, an id, a code and parameters.
  Servos servos(version);
  servos.all = {{Servo(version, 1, models[0], 0)}, {Servo(version, 2, models[1], 1)}};
  while (!input.empty()) {
    const std::size_t length = take_byte(input) % 128;
    const std::uint8_t id = std::min<unsigned>(take_byte(input), broadcast);
    const std::uint8_t code = take_byte(input);
    const std::string_view parameters = input.substr(0, length);
    input.remove_prefix(parameters.size());
    Frame frame;
    add_packet(frame, version, id, code, as_bytes(parameters));
    if (!(version == Version::two && code == 0xff)) {  // It is no instruction, and is not stuffed.
      expect_one_frame(frame, match);
      expect(as_text(packet_of(version, frame).parameters) == parameters, "stuffing is undone");
    }
    Frame replies;
    servos.receive(frame, 0.001, replies);
    std::size_t sound = 0;
    for (const std::string& reply : frames_in(as_text(replies), match)) {
      sound += reply.size();
    }
    expect(sound == replies.size(), "the servos reply with whole packets");
  }
  return !found.empty();
}

Inputs seeds() {
  Inputs all;
  for (const Version version : {Version::one, Version::two}) {
    Frame frame{static_cast<std::uint8_t>(version), 0, 1, do_ping, 4, 1, do_write, 64, 0, 1, 1};
    add_read(frame, version, Frame{1, 2}, {36, 4});
    add_reply(frame, version, 1, 0, Frame{0xff, 0xff, 0xfd, 0});
    all.push_back(as_text(frame));
  }
  return all;
}

const Registered target{"dynamixel", {check, seeds, 300}};
}  // namespace dynamixel

namespace joystick {
using namespace device::joystick;

bool check(std::string_view input) {
  const auto reports = same_however_cut(input, [](const Pieces& pieces) {
    Decoder decoder(
        {{{.code = ABS_X, .dead_zone = 0.1}, {ABS_Z, true, true, 0, 255}}, {BTN_SOUTH}});
    std::vector<double> all;
    for (const std::string_view piece : pieces) {
      decoder.feed(as_bytes(piece), [&] {
        const Controls& now = decoder.controls();
        expect(
            std::abs(now.axes[0]) <= 1 && now.axes[1] >= 0 && now.axes[1] <= 1 && now.buttons < 2,
            "each control is within its travel");
        all.insert(all.end(), {now.axes[0], now.axes[1], static_cast<double>(now.buttons)});
      });
    }
    return all;
  });
  return !reports.empty();
}

Inputs seeds() {
  Frame frame;
  add_event(frame, EV_ABS, ABS_X, -20000);
  add_event(frame, EV_ABS, ABS_Z, 100);
  add_event(frame, EV_KEY, BTN_SOUTH, 1);
  add_event(frame, EV_SYN, SYN_REPORT, 0);
  add_event(frame, EV_SYN, SYN_DROPPED, 0);
  return {as_text(frame)};
}

const Registered target{"joystick", {check, seeds, 300}};
}  // namespace joystick

namespace maestro {
using namespace device::maestro;

/// The first byte chooses whether there is a CRC.
bool check(std::string_view input) {
  const bool crc = take_byte(input) % 2 == 1;
  const Inputs found = frames_in(input, [&](Bytes bytes) { return match_request(bytes, crc); });
  for (const std::string& bytes : found) {
    const Request request = request_of(as_bytes(bytes));
    Frame again;
    add_command(again, {request.number, crc}, static_cast<Opcode>(request.opcode),
                request.data.first(*data_length(request)));
    expect(as_text(again) == bytes, "a request is encoded as it came");
  }
  return !found.empty();
}

Inputs seeds() {
  Inputs all;
  for (const bool crc : {false, true}) {
    Frame frame{static_cast<std::uint8_t>(crc)};
    add_target(frame, {{}, crc}, 1, 6000);
    add_command(frame, {12, crc}, set_targets, Frame{1, 0, 1, 2});
    all.push_back(as_text(frame));
  }
  return all;
}

const Registered target{"maestro", {check, seeds, 600}};
}  // namespace maestro

namespace mavlink {
using namespace device::mavlink;

template <class Message>
void check_message(const Inputs& found, std::string_view input) {
  for (const std::string& bytes : found) {
    const Packet packet{as_bytes(bytes)};
    expect(packet.as<Message>().has_value() == (packet.id() == Message::layout.id),
           "a frame is the message of its id");
  }
  std::array<std::uint8_t, sizeof(Message)> bytes{};
  std::copy_n(input.begin(), std::min(input.size(), Message::layout.length), bytes.begin());
  const Frame frame = Sender().frame(std::bit_cast<Message>(bytes));
  expect_one_frame(frame, match);
  expect(as_text(Sender().frame(*Packet{frame}.as<Message>())) == as_text(frame),
         "a message reads back");
}

bool check(std::string_view input) {
  const Inputs found = frames_in(input, match);
  check_message<Heartbeat>(found, input);
  check_message<RcChannels>(found, input);
  check_message<CommandLong>(found, input);
  check_message<CommandAck>(found, input);
  check_message<PositionTarget>(found, input);
  check_message<Odometry>(found, input);
  return !found.empty();
}

Inputs seeds() {
  return {as_text(Sender().frame(Heartbeat{})) + as_text(Sender().frame(RcChannels{}))};
}

const Registered target{"mavlink", {check, seeds, 400}};
}  // namespace mavlink

namespace roboclaw {
using namespace device::roboclaw;

bool check(std::string_view input) {
  const Inputs found = frames_in(input, [](Bytes bytes) { return match_request(bytes, 0x80); });
  for (const std::string& request : found) {
    const Shape shape = shape_of(request[1]);
    expect(request.size() == shape.request(), "a request has the size of its command");
    Frame reply;
    reply.add(as_bytes(std::string(input).append(8, '\0')).first(shape.writes ? 0 : shape.data));
    shape.writes ? reply.add(acknowledgement)
                 : reply.add_big_endian(crc16(as_bytes(request + as_text(reply))));
    expect(answers(as_bytes(request), reply), "a sound reply is taken");
    reply[input.size() % reply.size()] ^= 1U << input.size() % 8;
    expect(!answers(as_bytes(request), reply), "a reply with a wrong bit is not");
  }
  return !found.empty();
}

Inputs seeds() {
  return {as_text(duty_packet(0x80, {0.5, -1})) + as_text(Frame{0x80, get_encoders}) +
          as_text(speed_packet(0x80, {100, 200}, 0.1))};
}

const Registered target{"roboclaw", {check, seeds, 200}};
}  // namespace roboclaw

namespace sbus {
using namespace device::sbus;

bool check(std::string_view input) {
  const Inputs found = same_however_cut(input, [&](const Pieces& pieces) {
    Decoder decoder;
    Inputs frames;
    for (const std::string_view piece : pieces) {
      decoder.feed(as_bytes(piece), piece.data() == input.data(),
                   [&](const Packet& packet, bool trusted) {
                     const std::string frame = as_text(encode(packet)).substr(0, frame_bytes - 1);
                     expect(input.find(frame) != std::string_view::npos, "a packet was sent");
                     expect(!trusted || !frames.empty(), "the first frame is not trusted");
                     frames.push_back(frame + (trusted ? '+' : '-'));
                   });
    }
    return frames;
  });
  return !found.empty();
}

Inputs seeds() {
  std::string frame = as_text(encode({{172, 992, 1811, 15}}));
  const std::string plain = frame + frame;
  frame.back() = 0x14;
  return {plain, frame + "\x03\x01\x02" + frame};
}

const Registered target{"sbus", {check, seeds, 200}};
}  // namespace sbus

namespace tfmini {
using namespace device::tfmini;

bool check(std::string_view input) {
  const Inputs found = frames_in(input, match);
  for (const std::string& frame : found) {
    for (const Model model : {Model::original, Model::s, Model::plus}) {
      const Reading reading = decode({model}, as_bytes(frame));
      if (reading.distance) {
        expect(*reading.distance >= 0.1 && *reading.distance < 12, "a distance is within range");
        const Frame again =
            encode({model}, *reading.distance, static_cast<std::uint16_t>(reading.strength));
        expect(as_text(again).starts_with(frame.substr(0, 6)), "it is encoded as it came");
      }
    }
  }
  return !found.empty();
}

Inputs seeds() { return {as_text(encode({}, 1.5, 300)) + as_text(encode({Model::s}, 20, 300))}; }

const Registered target{"tfmini", {check, seeds, 100}};
}  // namespace tfmini

namespace xsens {
using namespace device::xsens;

bool check(std::string_view input) {
  input = input.substr(0, Frame::capacity - 7);
  const Frame frame = encode(mt_data2, as_bytes(input));
  expect_one_frame(frame, match_message);
  expect(as_text(message_of(frame).data) == input, "a message reads back");
  expect(as_text(encode_settings(decode_settings(as_bytes(input)))) ==
             input.substr(0, input.size() / 4 * 4),
         "settings read back");
  const Inputs found = frames_in(input, match_message);
  for (const std::string& bytes : found) {
    expect(message_of(as_bytes(bytes)).data.size() + 5 <= bytes.size(), "data fit their frame");
  }
  std::optional<Sample> sample = decode_sample(as_bytes(input));
  if (sample) {
    drop_invalid(*sample);
    double sum = sample->temperature.value_or(0);
    for (const auto& triple :
         {sample->acceleration, sample->rate, sample->magnetic_field,
          std::optional(angles_of(sample->orientation.value_or(Attitude{1})))}) {
      sum += triple ? (*triple)[0] + (*triple)[1] + (*triple)[2] : 0;
    }
    expect(std::isfinite(sum), "all that is kept of a sample is finite");
  }
  return sample || !found.empty();
}

Inputs seeds() {
  Frame data;
  add_integer<std::uint16_t>(data, counter_id, 7);
  add_integer<std::uint32_t>(data, status_id, 3);
  add_numbers(data, quaternion_id, Attitude{1, 0, 0, 0});
  add_numbers(data, euler_id, Triple{10, 20, 30});
  add_numbers(data, acceleration_id, Triple{0, 0, 9.81});
  return {as_text(data), as_text(encode(mt_data2, data))};
}

const Registered target{"xsens", {check, seeds, 400}};
}  // namespace xsens

}  // namespace fuzz::devices
