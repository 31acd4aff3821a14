// What a node can do while the graph loads.
#pragma once

#include <algorithm>
#include <cstdint>
#include <kinegraph/params.hpp>
#include <kinegraph/ports.hpp>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

namespace kg {
namespace detail {

/// Thrown once the runtime has been told why.
struct Refused {};

}  // namespace detail

struct Unit {
  double scale = 1;
  double offset = 0;  // only temperatures have one
  std::string si;

  double to_si(double value) const { return offset == 0 ? value * scale : value * scale + offset; }
};

/// The unit of a product. If either factor has no unit, neither has the product.
inline std::string unit_product(std::string_view a, std::string_view b) {
  if (a.empty() || b.empty()) {
    return {};
  }
  return std::string("(").append(a).append(")*(").append(b).append(")");
}

/// Given to configure, which opens no device and has no effect outside the node: `check` calls it,
/// and in a loop it may run several times, each on a new node, until lengths and units settle.
class Setup {
 public:
  explicit Setup(const kg_setup* raw) : raw_(raw) {}

  std::string_view path() const { return raw_->path; }
  /// In s; 0 if the node is triggered.
  double period() const { return raw_->period; }
  /// From the run's seed and the node's path.
  std::uint64_t seed() const { return raw_->seed; }

  /// Refuses the graph. The error points at `member`, a parameter or an input.
  template <class Member>
  [[noreturn]] void fail(const Member& member, const std::string& cause) const {
    refuse(&member, cause);
  }
  [[noreturn]] void fail(const std::string& cause) const { refuse(nullptr, cause); }

  template <class Member>
  void warn(const Member& member, const std::string& text) const {
    raw_->warning(raw_, &member, text.c_str());
  }
  void warn(const std::string& text) const { raw_->warning(raw_, nullptr, text.c_str()); }

  // What an output carries.
  template <class T>
  void set_length(const Output<Array<T>>& port, std::size_t length) const {
    describe_length(&port, length);
  }
  template <class T>
  void set_unit(const Output<T>& port, std::string_view unit) const {
    describe(&port, 0, nullptr, std::string(unit).c_str(), nullptr);
  }
  template <class T>
  void set_frame(const Output<T>& port, std::string_view frame) const {
    describe(&port, 0, nullptr, nullptr, std::string(frame).c_str());
  }

  // What an input needs. Prefer these to testing its size(): the runtime's error names both ends
  // of the wire, and a loop learns its lengths from them.
  template <class T>
  void expect_length(const Input<Array<T>>& port, std::size_t length) const {
    describe_length(&port, length);
  }
  template <class T>
  void expect_unit(const Input<T>& port, std::string_view unit) const {
    describe(&port, 0, nullptr, std::string(unit).c_str(), nullptr);
  }
  template <class T>
  void expect_frame(const Input<T>& port, std::string_view frame) const {
    describe(&port, 0, nullptr, nullptr, std::string(frame).c_str());
  }

  // For a port of kg::Any that carries one value of a type made at load, as an image does. The type
  // must last as long as the plugin.
  template <class Port>
  void set_type(const Port& output, const kg_type* type) const {
    describe(&output, 1, type, nullptr, nullptr);
  }
  void expect_type(const Input<Any>& input, const kg_type* type) const {
    describe(&input, 1, type, nullptr, nullptr);
  }

  /// Adds a port to kg::Outputs, or to kg::Inputs that are kg::named.
  template <class Port, class T, detail::Role PortRole, std::uint32_t Flags>
  const Port& add(const detail::Group<Port, T, PortRole, Flags>& group, const std::string& name,
                  const std::string& help) const {
    const void* port =
        raw_->add_port(raw_, reinterpret_cast<const kg_group*>(&group), name.c_str(), help.c_str());
    if (port == nullptr) {
      throw detail::Refused{};
    }
    return *static_cast<const Port*>(port);
  }

  /// The SI unit that the value was written with, as in "200 N/m". Empty for bare numbers.
  /// Refuses the graph if the value mixes units.
  template <class T>
  std::string unit_of(const Param<T>& param) const {
    if (mixes_units(param)) {
      fail(param, "write all of its numbers in units of one kind, or all bare");
    }
    return raw_->param_unit(raw_, &param);
  }
  /// Whether it is a list such as ["8 cm", "3 deg"] or ["8 cm", 3]. Its numbers are in SI.
  template <class T>
  bool mixes_units(const Param<T>& param) const {
    return raw_->param_unit(raw_, &param) == nullptr;
  }

  /// Reads a unit such as "deg/s". If it is none, refuses the graph at `member`.
  template <class Member>
  Unit parse_unit(const Member& member, const std::string& text) const {
    kg_unit unit{sizeof(kg_unit), 1, 0, ""};
    if (const char* cause = raw_->parse_unit(raw_, text.c_str(), &unit)) {
      fail(member, cause);
    }
    return {unit.scale, unit.offset, unit.si};
  }

  /// The same for text that need not be a unit.
  std::optional<Unit> find_unit(const std::string& text) const {
    kg_unit unit{sizeof(kg_unit), 1, 0, ""};
    if (raw_->parse_unit(raw_, text.c_str(), &unit) != nullptr) {
      return std::nullopt;
    }
    return Unit{unit.scale, unit.offset, unit.si};
  }

  /// A pure node reads files only through this, so that the runtime knows them as inputs of the
  /// run. The bytes last until configure returns. A file that cannot be read fails at `member`.
  template <class Member>
  std::string_view read_file(const Member& member, const Path& file) const {
    const char* bytes = nullptr;
    std::size_t count = 0;
    if (const char* cause = raw_->read_file(raw_, file.text.c_str(), &bytes, &count)) {
      fail(member, cause);
    }
    return {bytes, count};
  }
  std::string_view read_file(const Param<Path>& file) const { return read_file(file, *file); }

  /// Promises a call of Tick::finish. The run ends once every node that promised it has called it.
  void will_finish() const { raw_->will_finish(raw_); }

 private:
  [[noreturn]] void refuse(const void* member, const std::string& cause) const {
    raw_->error(raw_, member, cause.c_str());
    throw detail::Refused{};
  }

  void describe_length(const void* port, std::size_t length) const {
    if (length == 0) {
      refuse(port, "a signal needs at least one element");
    }
    constexpr std::size_t most = std::numeric_limits<std::uint32_t>::max();
    describe(port, static_cast<std::uint32_t>(std::min(length, most)), nullptr, nullptr, nullptr);
  }

  void describe(const void* port, std::uint32_t length, const kg_type* type, const char* unit,
                const char* frame) const {
    const kg_signal signal{sizeof(kg_signal), length, type, unit, frame};
    raw_->describe(raw_, port, &signal);
  }

  const kg_setup* raw_;
};

}  // namespace kg
