// Random numbers whose sequence is fixed for good; <random>'s distributions vary by library.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <kinegraph/math.hpp>

namespace kg {

/// One step of SplitMix64, which spreads a seed over a generator's state.
constexpr std::uint64_t split_mix(std::uint64_t& state) {
  state += 0x9e3779b97f4a7c15U;
  std::uint64_t bits = state;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

/// The xoshiro256++ generator of Blackman and Vigna. It is plain data, so it can be state.
class Random {
 public:
  constexpr explicit Random(std::uint64_t seed = 0) {
    for (std::uint64_t& word : words_) {
      word = split_mix(seed);
    }
  }

  constexpr std::uint64_t bits() {
    auto& [a, b, c, d] = words_;
    const std::uint64_t result = std::rotl(a + d, 23) + a;
    const std::uint64_t shifted = b << 17U;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 45);
    return result;
  }

  /// In [0, 1), from the top 53 bits.
  double uniform() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }

  /// A whole number in [0, count).
  std::uint32_t below(std::uint32_t count) { return static_cast<std::uint32_t>(uniform() * count); }

  /// Mean 0 and standard deviation 1, by Box and Muller's cosine branch; always two draws.
  double normal() {
    const double radius = std::sqrt(-2 * kg::log(1 - uniform()));
    return radius * kg::cos(2 * pi * uniform());
  }

 private:
  std::array<std::uint64_t, 4> words_{};
};

}  // namespace kg
