// A node with an output of every shape of signal. closed_form.ts has the same values, worked out
// in its own way.
#include <algorithm>
#include <bit>
#include <kinegraph/node.hpp>
#include <limits>

namespace proof {

/// C++ pads its end, and CDR does not.
struct Tailed {
  double wide = 0;
  std::uint8_t narrow = 0;
};

/// C++ aligns its start to eight bytes, and CDR to one.
struct Headed {
  std::int8_t narrow = 0;
  std::int64_t wide = 0;
};

struct Nested {
  Tailed first;
  std::uint8_t between = 0;
  Headed second;
  bool flag = false;
  std::array<Tailed, 2> pair{};
  std::int16_t last = 0;
};

struct Deep {
  std::uint8_t before = 0;
  Nested inner;
  float after = 0;
};

/// Its fields are declared in another order than they lie.
struct Reordered {
  double third = 0;
  std::uint16_t second = 0;
  std::uint8_t first = 0;
};

struct Names {
  std::int32_t a = 0;
  std::int32_t b = 0;
  std::int32_t c = 0;
  std::int32_t d = 0;
  std::int32_t e = 0;
  std::int32_t f = 0;
  std::int32_t g = 0;
  std::int32_t h = 0;
};

KINEGRAPH_SIGNAL(Tailed, "proof.Tailed", kg::field("wide", &Tailed::wide, "a", kg::unit("m/s^2")),
                 kg::field("narrow", &Tailed::narrow, "b"));
// As a name in ROS 2, this one meets the one above.
KINEGRAPH_SIGNAL(Headed, "proof.tailed", kg::field("narrow", &Headed::narrow, "a"),
                 kg::field("wide", &Headed::wide, "b"));
KINEGRAPH_SIGNAL(Nested, "proof.Nested", kg::field("first", &Nested::first, "a"),
                 kg::field("between", &Nested::between, "b"),
                 kg::field("second", &Nested::second, "c"), kg::field("flag", &Nested::flag, "d"),
                 kg::field("pair", &Nested::pair, "e"), kg::field("last", &Nested::last, "f"));
KINEGRAPH_SIGNAL(Deep, "proof.Deep", kg::field("before", &Deep::before, "a"),
                 kg::field("inner", &Deep::inner, "b"), kg::field("after", &Deep::after, "c"));
KINEGRAPH_SIGNAL(Reordered, "proof.Reordered", kg::field("first", &Reordered::first, "a"),
                 kg::field("second", &Reordered::second, "b"),
                 kg::field("third", &Reordered::third, "c"));
KINEGRAPH_SIGNAL(Names, "proof.awkward_names", kg::field("Kp", &Names::a, "upper case"),
                 kg::field("kp", &Names::b, "the same in lower case"),
                 kg::field("_hidden", &Names::c, "a leading underscore"),
                 kg::field("two__words_", &Names::d, "two underscores, and one at the end"),
                 kg::field("_9", &Names::e, "a digit first"),
                 kg::field("_", &Names::f, "no letter"),
                 kg::field("int32", &Names::g, "a type's name"),
                 kg::field("kp_2", &Names::h, "a help\nof two lines # with a comment sign"));

/// The values of one step's sample, leaf after leaf.
class Leaves {
 public:
  explicit Leaves(std::uint64_t step) : count_(step) {}

  template <class... T>
  void fill(T&... leaves) {
    (set(leaves), ...);
  }

 private:
  template <class T>
  void set(T& leaf) {
    using Limits = std::numeric_limits<T>;
    const std::uint64_t n = count_++;
    const std::uint64_t bits = n * 0x9E3779B97F4A7C15U;
    if constexpr (std::is_same_v<T, bool>) {
      leaf = n % 3 == 0;
    } else if constexpr (std::is_integral_v<T>) {
      const std::array<T, 2> ends{Limits::min(), Limits::max()};
      leaf = n % 16 < 2 ? ends.at(n % 16) : static_cast<T>(bits >> (64 - 8 * sizeof(T)));
    } else {
      const std::array<T, 6> odd{Limits::quiet_NaN(), -T{0},         Limits::infinity(),
                                 -Limits::infinity(), Limits::max(), Limits::denorm_min()};
      leaf = n % 16 < 6 ? odd.at(n % 16) : static_cast<T>(static_cast<double>(n) / -7);
    }
  }

  template <class T, std::size_t N>
  void set(std::array<T, N>& array) {
    for (T& element : array) {
      set(element);
    }
  }

  void set(Tailed& s) { fill(s.wide, s.narrow); }
  void set(Headed& s) { fill(s.narrow, s.wide); }
  void set(Nested& s) { fill(s.first, s.between, s.second, s.flag, s.pair, s.last); }
  void set(Deep& s) { fill(s.before, s.inner, s.after); }
  void set(Reordered& s) { fill(s.first, s.second, s.third); }
  void set(Names& s) { fill(s.a, s.b, s.c, s.d, s.e, s.f, s.g, s.h); }

  std::uint64_t count_;
};

struct AllTypes {
  kg::Output<bool> boolean{"bool", "a scalar"};
  kg::Output<std::int8_t> int8{"int8", "a scalar"};
  kg::Output<std::uint8_t> uint8{"uint8", "a scalar"};
  kg::Output<std::int16_t> int16{"int16", "a scalar"};
  kg::Output<std::uint16_t> uint16{"uint16", "a scalar"};
  kg::Output<std::int32_t> int32{"int32", "a scalar"};
  kg::Output<std::uint32_t> uint32{"uint32", "a scalar"};
  kg::Output<std::int64_t> int64{"int64", "a scalar"};
  kg::Output<std::uint64_t> uint64{"uint64", "a scalar"};
  kg::Output<float> float32{"float32", "a scalar"};
  kg::Output<double> float64{"float64", "a scalar"};
  kg::Output<std::array<bool, 3>> bools{"bools", "an array"};
  kg::Output<std::array<std::uint8_t, 5>> bytes{"bytes", "an array"};
  kg::Output<std::array<std::int64_t, 2>> longs{"longs", "an array"};
  kg::Output<std::array<float, 3>> floats{"floats", "an array"};
  kg::Output<std::array<kg::Vec2, 2>> matrix{"matrix", "an array of arrays"};
  kg::Output<Tailed> tailed{"tailed", "a struct"};
  kg::Output<Deep> deep{"deep", "structs within structs"};
  kg::Output<std::array<Headed, 3>> headed{"headed", "an array of structs"};
  kg::Output<Reordered> reordered{"reordered", "a struct"};
  kg::Output<Names> names{"Names", "a struct"};
  kg::Output<double> signalling{"signalling", "a signalling NaN, whose payload is the step"};

  struct State {
    std::uint64_t steps = 0;
  };

  template <class... T>
  static void publish(std::uint64_t step, const kg::Output<T>&... outputs) {
    const auto one = [step]<class Value>(const kg::Output<Value>& output) {
      Value value{};
      Leaves(step).fill(value);
      output.publish(value);
    };
    (one(outputs), ...);
  }

  void step(State& state) const {
    publish(state.steps, boolean, int8, uint8, int16, uint16, int32, uint32, int64, uint64, float32,
            float64, bools, bytes, longs, floats, matrix, tailed, deep, headed, reordered, names);
    signalling.publish(std::bit_cast<double>(0x7FF0000000000001U + state.steps++));
  }
};

/// A megabyte that does not compress, between 1 s and 1.5 s, to overfill a small disk.
struct Burst {
  kg::Output<std::array<double, 128>> out{"out", "noise"};
  kg::Noise noise;

  void step(kg::Tick tick) const {
    if (tick.time >= 1 && tick.time < 1.5) {
      std::array<double, 128> values{};
      std::generate(values.begin(), values.end(), [&] { return noise->normal(); });
      out.publish(values);
    }
  }
};

}  // namespace proof

KINEGRAPH_NODE(proof::AllTypes, "proof.all_types", "Every shape of signal");
KINEGRAPH_NODE(proof::Burst, "proof.burst", "Much noise for half a second");
