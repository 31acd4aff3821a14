// State that the runtime owns beside a node's State struct: arrays, counters and noise.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <kinegraph/ports.hpp>
#include <kinegraph/random.hpp>
#include <limits>
#include <new>
#include <span>

namespace kg {
namespace detail {

template <class T>
class Block : Pinned {
  static_assert(std::is_trivially_copyable_v<T>, "state is plain data");

 protected:
  template <class... Options>
  Block(std::uint32_t flags, const char* name, const char* help, const Options&... options) {
    if (collector == nullptr) {
      return;
    }
    Declaration member = declaration(Role::block, this, name, help, options...);
    member.block.flags = flags;
    member.block.bytes = sizeof(T);
    member.block.align = alignof(T);
    member.block.init = [](void* data, std::uint32_t length) {
      for (std::uint32_t i = 0; i < length; ++i) {
        new (static_cast<T*>(data) + i) T();
      }
    };
    collector->push_back(std::move(member));
  }

  T* data() const { return static_cast<T*>(raw_.data); }
  std::size_t length() const { return raw_.length; }
  void set_length(std::size_t length) {
    constexpr std::size_t most = std::numeric_limits<std::uint32_t>::max();
    raw_.length = static_cast<std::uint32_t>(std::min(length, most));
  }

 private:
  kg_block raw_{sizeof(kg_block), 1, nullptr};
};

}  // namespace detail

/// State whose length depends on wires or parameters: give kg::length_of, or resize it in
/// configure. The elements exist from start on, and begin as T().
template <class T>
class StateArray : detail::Block<T> {
 public:
  template <class... Options>
  StateArray(const char* name, const char* help, const Options&... options)
      : detail::Block<T>(0, name, help, options...) {}

  /// For configure only.
  void resize(std::size_t length) { this->set_length(length); }

  std::size_t size() const { return this->length(); }
  T& operator[](std::size_t index) const { return this->data()[index]; }
  std::span<T> operator*() const { return {this->data(), size()}; }
  T* begin() const { return this->data(); }
  T* end() const { return this->data() + size(); }
};

/// Counts something that the run's summary should mention, such as dropped rows.
class Counter : detail::Block<std::uint64_t> {
 public:
  Counter(const char* name, const char* help) : Block(KG_BLOCK_COUNTER, name, help) {}

  void add(std::uint64_t count = 1) const { *data() += count; }
  std::uint64_t operator*() const { return *data(); }
};

/// A generator seeded from the run's seed, the node's path and this name: noise->normal().
class Noise : detail::Block<Random> {
 public:
  explicit Noise(const char* name = "noise") : Block(KG_BLOCK_SEEDED, name, "random numbers") {}

  Random* operator->() const { return data(); }
  Random& operator*() const { return *data(); }
};

}  // namespace kg
