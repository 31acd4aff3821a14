#include "runtime/read/arena.hpp"

#include <sys/mman.h>

#include <algorithm>

namespace kinegraph {
namespace {

class HugePages : public std::pmr::memory_resource {
  static constexpr std::size_t page = std::size_t{2} << 20U;

  static std::size_t alignment(std::size_t bytes, std::size_t least) {
    return bytes >= page ? std::max(page, least) : least;
  }

  void* do_allocate(std::size_t bytes, std::size_t align) override {
    void* block = std::pmr::new_delete_resource()->allocate(bytes, alignment(bytes, align));
    if (bytes >= page) {
      madvise(block, bytes / page * page, MADV_HUGEPAGE);
    }
    return block;
  }

  void do_deallocate(void* block, std::size_t bytes, std::size_t align) override {
    std::pmr::new_delete_resource()->deallocate(block, bytes, alignment(bytes, align));
  }

  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }
};

}  // namespace

std::pmr::memory_resource* huge_pages() {
  static HugePages resource;
  return &resource;
}

}  // namespace kinegraph
