// What the three kinds of node do with the ports of any message type.
#pragma once

#include <bit>

#include "drivers/ros2/endpoint.hpp"
#include "drivers/ros2/ports.hpp"

namespace device::ros2 {

inline constexpr const char* where_it_looks =
    ", on this computer's loopback unless `interface` or `peers` names a network";

/// Finds where logical time lies on the monotonic clock: no step comes before its instant.
struct Origin {
  std::int64_t time = INT64_MAX;

  void follow(const kg::Tick& tick) { time = std::min(time, monotonic() - tick.now); }
};

/// Each signal of fixed size here is made of doubles alone.
template <class T>
using Doubles = std::array<double, sizeof(T) / sizeof(double)>;

template <class T>
auto numbers_in(const T& value) {
  if constexpr (requires { value.subspan(0); }) {
    return value;
  } else {
    return std::bit_cast<Doubles<T>>(value);
  }
}

template <template <class> class Ports, class Way>
struct Message {
  Ports<Way> ports;
  TopicParams params;
  Topic topic;

  /// Calls visit(part, port).
  template <class Visit>
  void each(const Visit& visit) const {
    std::size_t part = 0;
    std::apply([&](const auto&... port) { (visit(part++, port), ...); }, ports.all());
  }

  void configure(kg::Setup setup) {
    topic = params.read(setup, Way::arrives);
    topic.type = Ports<Way>::type;
    if constexpr (requires { ports.frame_id; }) {
      expect_text(setup, ports.frame_id, *ports.frame_id);
      topic.frame_id = *ports.frame_id;
    }
    ports.configure(setup, topic);
    if constexpr (!Way::arrives) {
      bool wired = false;
      each([&](std::size_t /*part*/, const auto& port) {
        wired = wired || port.wired();
        if (port.size() > longest) {
          setup.fail(port, "the most is " + std::to_string(longest) + " elements");
        }
      });
      if (!wired) {
        setup.fail("it needs a wire into one of its inputs");
      }
    }
  }

  /// In start, when lengths have settled.
  const Topic& settled() {
    apply_environment(topic.network);
    if (topic.lengths.empty()) {
      each([&](std::size_t /*part*/, const auto& port) {
        topic.lengths.push_back(length_of(port));
      });
    }
    return topic;
  }

  template <class T>
  static std::size_t length_of(const kg::Input<T>& port) {
    return port.wired() ? numbers_in(*port).size() : 0;
  }
  template <class T>
  static std::size_t length_of(const kg::Output<T>& port) {
    using Element = typename kg::Output<T>::Element;
    return port.size() * std::max<std::size_t>(std::tuple_size_v<Doubles<Element>>, 1);
  }

  template <class T>
  void publish(const kg::Output<T>& port, std::span<const double> numbers,
               kg::Time measured) const {
    const auto convert = [&](auto& values) {
      std::transform(numbers.begin(), numbers.end(), values.begin(),
                     [&](double number) { return ports.unit.to_si(number); });
    };
    if constexpr (requires { port.write().subspan(0); }) {
      const auto values = port.write(measured);
      convert(values);
    } else {
      Doubles<T> values{};
      convert(values);
      port.publish(std::bit_cast<T>(values), measured);
    }
  }

  /// Whether each wired input has a sample.
  bool complete() const {
    bool all = true;
    each([&](std::size_t /*part*/, const auto& port) {
      all = all && (port.present() || !port.wired());
    });
    return all;
  }

  /// Returns whether all is finite.
  template <class Value>
  bool put(const Value& value, std::span<double> part) const {
    const auto numbers = numbers_in(value);
    std::transform(numbers.begin(), numbers.begin() + part.size(), part.begin(),
                   [&](double si) { return (si - ports.unit.offset) / ports.unit.scale; });
    return std::all_of(part.begin(), part.end(), [](double x) { return std::isfinite(x); });
  }
  bool gather(Parts& parts) const {
    bool finite = true;
    each([&](std::size_t part, const auto& port) { finite = put(*port, parts[part]) && finite; });
    return finite;
  }
};

}  // namespace device::ros2
