// The one block that holds everything a run changes: signals, buffers and state.
#pragma once

#include <kinegraph/abi.h>

#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>
#include <stdexcept>
#include <type_traits>

#include "runtime/execute/state_stream.hpp"
#include "runtime/plugins/signal_types.hpp"

namespace kinegraph {

/// A delayed wire's initial value is stamped with this: present, but never new.
inline constexpr kg_time initial_time = -(kg_time{1} << 62);

/// Whether a node published it, unlike an initial value or no sample at all.
inline bool was_published(const kg_stamp& stamp) { return stamp.published > initial_time; }

/// Most values are a few numbers, for which a call of memcpy costs more than the copy. Each is
/// moved on its own, since a wider load would have to wait for the stores that have just written
/// it.
inline void copy_value(std::byte* to, const std::byte* from, std::size_t bytes) {
  constexpr std::size_t word = 8;
  if (bytes == word) {
    std::memcpy(to, from, word);
  } else if (bytes == 2 * word || bytes == 3 * word) {
    std::memcpy(to, from, word);
    std::memcpy(to + word, from + word, word);
    std::memcpy(to + bytes - word, from + bytes - word, word);
  } else {
    std::memcpy(to, from, bytes);
  }
}

/// Where one sample is kept.
struct Slot {
  kg_stamp* stamp = nullptr;
  std::byte* value = nullptr;

  void transfer(StateStream& stream, std::size_t bytes) const {
    stream(*stamp);
    stream.bytes(value, bytes);
  }
};

/// Where an input, or a stage of a wire, finds its sample.
struct Reading {
  const kg_stamp* stamp = nullptr;
  const std::byte* value = nullptr;

  Reading() = default;
  Reading(const kg_stamp* its_stamp, const std::byte* its_value)
      : stamp(its_stamp), value(its_value) {}
  Reading(const Slot& slot) : stamp(slot.stamp), value(slot.value) {}
  Reading(const Reading& whole, std::size_t offset)
      : stamp(whole.stamp), value(whole.value + offset) {}

  void copy_to(const Slot& slot, std::size_t bytes) const {
    *slot.stamp = *stamp;
    copy_value(slot.value, value, bytes);
  }
};

/// Room for samples in a row.
struct Slots {
  kg_stamp* stamps = nullptr;
  std::byte* values = nullptr;
  std::size_t bytes = 0;  // of one value

  Slot operator[](std::size_t index) const { return {stamps + index, values + index * bytes}; }

  void transfer(StateStream& stream, std::size_t count) const {
    stream.bytes(stamps, count * sizeof(kg_stamp));
    stream.bytes(values, count * bytes);
  }
};

class Memory {
 public:
  explicit Memory(std::size_t capacity)
      : block_(static_cast<std::byte*>(std::calloc(capacity, 1))),
        next_(block_.get()),
        left_(capacity) {
    if (!block_) {
      throw std::bad_alloc();
    }
  }

  /// Zeroed, and already touched, so that the tick meets no page fault.
  std::byte* take(std::size_t bytes, std::size_t align) {
    if (std::align(align, bytes, next_, left_) == nullptr) {
      throw std::logic_error("the plan reserved too little memory");
    }
    auto* first = static_cast<std::byte*>(std::memset(next_, 0, bytes));
    next_ = first + bytes;
    left_ -= bytes;
    return first;
  }

  template <class T>
  T* make() {
    static_assert(std::is_trivially_copyable_v<T>);
    return new (take(sizeof(T), alignof(T))) T();
  }

  Slots slots(const Shape& shape, std::size_t count) {
    auto* stamps = reinterpret_cast<kg_stamp*>(take(count * sizeof(kg_stamp), alignof(kg_stamp)));
    std::uninitialized_fill_n(stamps, count, kg_stamp{KG_NEVER, 0});
    return {stamps, take(count * shape.bytes(), shape.type->raw.align), shape.bytes()};
  }

  Slot slot(const Shape& shape) { return slots(shape, 1)[0]; }

 private:
  struct Free {
    void operator()(std::byte* block) const { std::free(block); }
  };

  std::unique_ptr<std::byte, Free> block_;
  void* next_;
  std::size_t left_;
};

}  // namespace kinegraph
