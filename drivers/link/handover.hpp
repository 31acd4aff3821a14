// How two threads pass things to each other without a lock or an allocation.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <vector>

namespace device {

/// Keeps every item, in order, while there is room.
template <class T>
class Ring {
 public:
  Ring(std::size_t capacity, const T& blank) : items_(capacity, blank) {}

  /// The item to fill in and push; nullptr if the ring is full.
  T* vacant() { return size() < items_.size() ? &at(pushed_) : nullptr; }
  void push() { ++pushed_; }
  std::size_t size() const { return pushed_ - popped_; }

  const T* front() { return popped_ < pushed_ ? &at(popped_) : nullptr; }
  void pop() { ++popped_; }

 private:
  T& at(std::size_t count) { return items_[count % items_.size()]; }

  std::vector<T> items_;
  std::atomic<std::size_t> pushed_ = 0;
  std::atomic<std::size_t> popped_ = 0;
};

/// Keeps only the newest item.
template <class T>
class Mailbox {
 public:
  explicit Mailbox(const T& blank) : items_{blank, blank, blank} {}

  T& draft() { return items_[draft_]; }
  /// True if it replaces one that was never taken, which is then the draft.
  bool post() {
    const unsigned before = middle_.exchange(draft_ | unread);
    draft_ = before & ~unread;
    return (before & unread) != 0;
  }

  bool has_post() const { return (middle_ & unread) != 0; }
  /// What was posted since the last call, if anything. It lasts until the next one is taken.
  const T* take() {
    if (!has_post()) {
      return nullptr;
    }
    taken_ = middle_.exchange(taken_) & ~unread;
    return &items_[taken_];
  }

 private:
  static constexpr unsigned unread = 4;

  std::array<T, 3> items_;
  unsigned draft_ = 0;
  std::atomic<unsigned> middle_ = 1;
  unsigned taken_ = 2;
};

}  // namespace device
