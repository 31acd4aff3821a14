// What holds for every device's stream of bytes.
#pragma once

#include "drivers/link/scanner.hpp"
#include "tests/fuzz/target.hpp"

namespace fuzz {

inline device::Bytes as_bytes(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

inline std::string as_text(device::Bytes bytes) { return {bytes.begin(), bytes.end()}; }

/// `decode(pieces)` gives what a new decoder makes of the stream.
template <class Decode>
auto same_however_cut(std::string_view stream, const Decode& decode) {
  auto whole = decode(std::vector{stream});
  expect(whole == decode(pieces_of(stream)), "cuts change nothing");
  return whole;
}

template <class Matcher>
Inputs frames_in(std::string_view stream, const Matcher& match) {
  // In a block of just its size, where the address sanitizer sees a read past the end.
  const auto match_copy = [&](device::Bytes bytes) {
    const device::Match found = match(std::vector<std::uint8_t>(bytes.begin(), bytes.end()));
    expect(found.kind == device::Match::Kind::more ||
               (found.length > 0 && found.length <= bytes.size()),
           "a match uses some of the bytes that there are");
    return found;
  };
  return same_however_cut(stream, [&](const std::vector<std::string_view>& pieces) {
    device::Scanner scanner;
    Inputs frames;
    for (const std::string_view piece : pieces) {
      scanner.feed(as_bytes(piece), match_copy,
                   [&](device::Bytes frame) { frames.push_back(as_text(frame)); });
    }
    return frames;
  });
}

template <class Matcher>
void expect_one_frame(const device::Frame& frame, const Matcher& match) {
  expect(frames_in(as_text(frame), match) == Inputs{as_text(frame)}, "what is encoded is found");
}

}  // namespace fuzz
