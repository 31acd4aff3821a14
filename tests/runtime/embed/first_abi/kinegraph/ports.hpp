// A node's inputs and outputs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <kinegraph/signal.hpp>
#include <span>
#include <stdexcept>
#include <string_view>
#include <type_traits>

namespace kg {
namespace detail {

/// True for Array<T> and Any, which are read and written through spans.
template <class T>
inline constexpr bool sized_at_load = Extent<T>::length == 0;

template <class T>
using View =
    std::conditional_t<sized_at_load<T>, std::span<const typename Extent<T>::Element>, const T&>;

template <class T, class... Options>
void declare_port(Role role, const void* member, std::uint32_t flags, const char* name,
                  const char* help, const Options&... options) {
  if (collector == nullptr) {
    return;
  }
  Declaration port = declaration(role, member, name, help, options...);
  port.type = type_of<T>();
  port.length = Extent<T>::length;
  port.port_flags |= (port.port_flags & KG_PORT_NAMED) != 0 ? 0 : flags;
  collector->push_back(std::move(port));
}

/// Lets a range-for walk anything that has operator[].
template <class Range>
struct IndexIterator {
  const Range* range;
  std::size_t index;

  decltype(auto) operator*() const { return (*range)[index]; }
  IndexIterator& operator++() {
    ++index;
    return *this;
  }
  bool operator==(const IndexIterator&) const = default;
};

/// The runtime writes to a member at its address, so none may be copied or moved.
struct Pinned {
  Pinned() = default;
  Pinned(const Pinned&) = delete;
  Pinned& operator=(const Pinned&) = delete;
};

}  // namespace detail

template <class T>
struct Sample {
  detail::View<T> value;
  Time published;
  Time measured;
};

/// T is a number, bool, enum, signal struct, a std::array of those, kg::Array or kg::Any.
template <class T>
class Input : detail::Pinned {
 public:
  using Element = typename detail::Extent<T>::Element;

  /// The samples since the last step, oldest first.
  class Samples {
   public:
    explicit Samples(const Input& input) : input_(&input), queue_(input.raw_.wire->queue) {}

    std::size_t size() const {
      if (queue_ != nullptr) {
        return queue_->count;
      }
      return input_->fresh() ? 1 : 0;
    }
    bool empty() const { return size() == 0; }
    Sample<T> operator[](std::size_t index) const {
      if (queue_ == nullptr) {
        return {**input_, input_->published(), input_->measured()};
      }
      const std::size_t slot = (queue_->first + index) % queue_->capacity;
      return {input_->view(static_cast<const char*>(queue_->values) + slot * input_->bytes()),
              queue_->stamps[slot].published, queue_->stamps[slot].measured};
    }
    detail::IndexIterator<Samples> begin() const { return {this, 0}; }
    detail::IndexIterator<Samples> end() const { return {this, size()}; }

   private:
    const Input* input_;
    const kg_queue* queue_;
  };

  template <class... Options>
  Input(const char* name, const char* help, const Options&... options) {
    detail::declare_port<T>(detail::Role::input, this, 0, name, help, options...);
  }

  /// The newest sample: a reference, or a span for kg::Array and kg::Any. Zeros before the first.
  detail::View<T> operator*() const { return view(raw_.value); }
  const T* operator->() const requires(!detail::sized_at_load<T>) {
    return static_cast<const T*>(raw_.value);
  }
  const Element& operator[](std::size_t index) const {
    return static_cast<const Element*>(raw_.value)[index];
  }
  /// Element `index` of an array, or the one element of a scalar.
  const Element& broadcast(std::size_t index) const { return (*this)[size() == 1 ? 0 : index]; }

  /// Whether there is a sample. Always true in step for an input that is not optional.
  bool present() const { return raw_.stamp->published != KG_NEVER; }
  /// Whether the sample arrived since this node's last step.
  bool fresh() const { return raw_.stamp->published + raw_.wire->lag > *raw_.wire->since; }
  /// Whether the value is no node's sample: a wire's initial value, or a guard's own.
  bool stands_in() const {
    return raw_.stamp->published < 0 ||
           (raw_.wire->stands_in != nullptr && *raw_.wire->stands_in != 0);
  }
  Time published() const { return raw_.stamp->published; }
  Time measured() const { return raw_.stamp->measured; }
  /// Every sample since the last step if the wire has a queue; else the newest, if it is fresh.
  Samples samples() const { return Samples(*this); }

  /// Whether the wire's guard has a `safe` value; "hold" is none. Valid from start on.
  bool has_safe() const { return raw_.wire->safe != nullptr; }
  detail::View<T> safe() const {
    if (!has_safe()) {
      throw std::logic_error("it needs a safe value on its wire, and \"hold\" is none");
    }
    return view(raw_.wire->safe);
  }

  // These are valid in configure too.
  std::size_t size() const { return raw_.length; }
  bool wired() const { return (raw_.wire->flags & KG_WIRE_CONNECTED) != 0; }
  /// In SI and in one spelling, so equal units are equal text. Empty if the signal has none.
  std::string_view unit() const { return raw_.wire->unit; }
  std::string_view frame() const { return raw_.wire->frame; }
  /// Of one element.
  const kg_type& type() const { return *raw_.wire->type; }

 private:
  std::size_t bytes() const { return size() * raw_.wire->type->bytes; }

  detail::View<T> view(const void* value) const {
    if constexpr (detail::sized_at_load<T>) {
      return {static_cast<const Element*>(value), std::is_same_v<T, Any> ? bytes() : size()};
    } else {
      return *static_cast<const T*>(value);
    }
  }

  kg_input raw_{sizeof(kg_input), 0, nullptr, nullptr, nullptr};
};

/// A step publishes at most one sample on each output; of several, the last counts.
template <class T>
class Output : detail::Pinned {
 public:
  using Element = typename detail::Extent<T>::Element;

  template <class... Options>
  Output(const char* name, const char* help, const Options&... options) {
    detail::declare_port<T>(detail::Role::output, this, 0, name, help, options...);
  }

  /// Publishes a copy. It counts as measured when the oldest undelayed input was.
  void publish(detail::View<T> value) const requires(!std::is_same_v<T, Any>) {
    publish(value, *raw_.measured);
  }
  void publish(detail::View<T> value, Time measured) const requires(!std::is_same_v<T, Any>) {
    if constexpr (detail::sized_at_load<T>) {
      if (value.size() != size()) {
        throw std::length_error("it published an array of another length than its output has");
      }
      std::copy(value.begin(), value.end(), write(measured).begin());
    } else {
      write(measured) = value;
    }
  }

  /// Publishes the sample of an input that this output is kg::like.
  void forward(const Input<Any>& input) const requires std::is_same_v<T, Any> {
    forward(input, *raw_.measured);
  }
  void forward(const Input<Any>& input, Time measured) const requires std::is_same_v<T, Any> {
    if ((*input).size() != size() * raw_.type->bytes) {
      throw std::length_error("it forwarded an input that its output is not like");
    }
    std::memcpy(raw_.value, (*input).data(), (*input).size());
    *raw_.stamp = {*raw_.now, measured};
  }

  /// Publishes in place: returns the sample to fill in, which still holds the previous one.
  decltype(auto) write() const requires(!std::is_same_v<T, Any>) { return write(*raw_.measured); }
  decltype(auto) write(Time measured) const requires(!std::is_same_v<T, Any>) {
    *raw_.stamp = {*raw_.now, measured};
    if constexpr (detail::sized_at_load<T>) {
      return std::span<Element>(static_cast<Element*>(raw_.value), size());
    } else {
      return *static_cast<T*>(raw_.value);
    }
  }

  std::size_t size() const { return raw_.length; }

 private:
  kg_output raw_{sizeof(kg_output), 0, nullptr, nullptr, nullptr, nullptr, nullptr};
};

namespace detail {

template <class Port, class T, Role PortRole, std::uint32_t Flags>
class Group : Pinned {
 public:
  template <class... Options>
  Group(const char* name, const char* help, const Options&... options) {
    declare_port<T>(PortRole, this, Flags, name, help, options...);
  }

  std::size_t size() const { return raw_.count; }
  const Port& operator[](std::size_t index) const {
    return *static_cast<const Port*>(raw_.items[index]);
  }
  IndexIterator<Group> begin() const { return {this, 0}; }
  IndexIterator<Group> end() const { return {this, size()}; }

 private:
  kg_group raw_{sizeof(kg_group), 0, nullptr};
};

}  // namespace detail

/// An input that takes a list of wires; with kg::named, inputs that Setup::add names.
template <class T>
using Inputs = detail::Group<Input<T>, T, detail::Role::input, KG_PORT_LIST>;

/// Outputs that Setup::add names.
template <class T>
using Outputs = detail::Group<Output<T>, T, detail::Role::output, KG_PORT_NAMED>;

}  // namespace kg
