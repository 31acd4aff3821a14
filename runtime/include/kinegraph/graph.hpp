// Loads and steps a graph inside another program. docs/embedding.md is its manual.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace kg {

/// A graph that is refused, a fault, or a wrong use of Graph. It reads as the command's errors do.
class __attribute__((visibility("default"))) Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct GraphOptions {
  /// An input that the program will set. What is left open is taken from the nodes that read it.
  struct Input {
    std::string name;
    std::size_t length = 0;
    std::string type{};  // of a struct or image, such as "kinegraph.GreyImage640x480"
  };

  std::vector<std::string> plugins{};  // files or folders, beside the usual ones
  std::vector<std::string> set{};      // NAME=VALUE, as --set has it
  std::vector<Input> inputs{};         // an optional input is unwired unless it is here
  double rate = 0;                     // Hz, for a graph that has none
  std::uint64_t seed = 0;
  int threads = 1;
  bool armed = true;  // at the start
};

/// A running graph whose "inputs" and "outputs" belong to the program, as does the clock. Use each
/// from one thread at a time. All failures are an Error.
class __attribute__((visibility("default"))) Graph {
 public:
  struct Port {
    std::string name;
    std::size_t numbers = 0;  // in all of its elements and fields
    std::string type;         // in words, such as "3 numbers"
  };

  /// Checks the graph and starts its nodes. A graph with a device is refused.
  explicit Graph(const std::string& path, const GraphOptions& options = {});
  /// The paths in the text are relative to the current folder.
  static Graph from_text(const std::string& json, const GraphOptions& options = {});
  Graph(Graph&& other) noexcept;
  Graph& operator=(Graph&& other) noexcept;
  ~Graph();

  std::vector<Port> inputs() const;
  std::vector<Port> outputs() const;

  // Each gives an input one sample, in SI, at the next instant of the graph's fastest rate. Numbers
  // fill its elements and fields in order.
  void set(std::string_view input, double value) { set(input, std::span(&value, 1)); }
  void set(std::string_view input, std::initializer_list<double> values) {
    set(input, std::span(values.begin(), values.size()));
  }
  void set(std::string_view input, std::span<const double> values);
  void set_bytes(std::string_view input, std::span<const std::byte> bytes);
  template <class Struct>
  void set_struct(std::string_view input, const Struct& value) {
    static_assert(std::is_class_v<Struct> && std::is_trivially_copyable_v<Struct>);
    set_bytes(input, std::as_bytes(std::span(&value, 1)));
  }

  /// Works through one period of the graph's fastest rate.
  void step();
  /// Works through every instant before this logical time, in s.
  void step_to(double time);
  /// Of the next instant, in s.
  double time() const;
  /// Of the graph's fastest rate, in s.
  double period() const;

  // An output's name may pick a field or element: "state.swing", "force.0".
  bool has(std::string_view output) const;
  /// Whether a sample came in the last call of step or step_to.
  bool is_new(std::string_view output) const;
  // The newest sample, in SI. It is an Error if there is none.
  double get(std::string_view output) const;
  void get(std::string_view output, std::span<double> values) const;
  std::vector<double> get_all(std::string_view output) const;
  /// Valid until the next step.
  std::span<const std::byte> get_bytes(std::string_view output) const;
  template <class Struct>
  Struct get_struct(std::string_view output) const {
    static_assert(std::is_class_v<Struct> && std::is_trivially_copyable_v<Struct>);
    Struct value{};
    copy_out(output, std::as_writable_bytes(std::span(&value, 1)));
    return value;
  }

  // These three take effect at the end of the next instant.
  void arm();
  void disarm();
  void trip(std::string_view cause);
  bool armed() const;
  bool tripped() const;

  /// The warnings, trips and changes of arming since the last call, in words.
  std::vector<std::string> take_messages();

  /// Gives guarded outputs their safe values and stops the nodes, as a fault does. The destructor
  /// does so too, but cannot tell of a failure.
  void finish();

 private:
  class Running;

  explicit Graph(std::unique_ptr<Running> running);
  Running& running() const;
  void copy_out(std::string_view output, std::span<std::byte> bytes) const;

  std::unique_ptr<Running> running_;
};

}  // namespace kg
