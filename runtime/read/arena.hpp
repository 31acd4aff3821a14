// Memory that lasts as long as a loaded graph, and is freed all at once.
#pragma once

#include <memory>
#include <memory_resource>
#include <span>
#include <string_view>
#include <type_traits>

namespace kinegraph {

/// Asks for huge pages behind large blocks: loading a big graph is mostly page faults otherwise.
std::pmr::memory_resource* huge_pages();

class Arena {
 public:
  void* allocate(std::size_t bytes, std::size_t align) { return memory_.allocate(bytes, align); }
  std::pmr::memory_resource* resource() { return &memory_; }

  template <class T>
  std::span<T> copy(std::span<const T> items) {
    static_assert(std::is_trivially_destructible_v<T>);
    T* first = static_cast<T*>(allocate(items.size_bytes() + 1, alignof(T)));
    std::uninitialized_copy(items.begin(), items.end(), first);
    return {first, items.size()};
  }

  template <class T>
  T* keep(const T& item) {
    return copy(std::span<const T>(&item, 1)).data();
  }

  /// A zero byte follows the copy, so that plugins can take it as a C string.
  std::string_view text(std::string_view text) {
    char* first = copy(std::span<const char>(text)).data();
    first[text.size()] = '\0';
    return {first, text.size()};
  }

 private:
  std::pmr::monotonic_buffer_resource memory_{huge_pages()};
};

}  // namespace kinegraph
