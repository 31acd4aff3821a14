#include "tools/cli/allocations.hpp"

#include <dlfcn.h>
#include <malloc.h>

#include <atomic>
#include <cstdlib>

namespace {

[[gnu::tls_model("initial-exec")]] thread_local std::uint64_t allocations_made = 0;

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-*-name*): the names are the libraries'.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)

// A sanitizer has replaced malloc already, and calls this.
extern "C" [[gnu::visibility("default"), gnu::no_sanitize("address", "thread")]] void
__sanitizer_malloc_hook(const volatile void* /*block*/, std::size_t /*bytes*/) {
  ++allocations_made;
}

#else

// Each counts and passes the call on, so a preloaded allocator or profiler still works.
#define KINEGRAPH_COUNTED(Result, name, parameters, arguments)                                  \
  extern "C" [[gnu::visibility("default")]] Result name parameters noexcept {                   \
    static constinit std::atomic<void*> next = nullptr;                                         \
    if (next.load(std::memory_order_relaxed) == nullptr) {                                      \
      next = dlsym(RTLD_NEXT, #name);                                                           \
    }                                                                                           \
    ++allocations_made;                                                                         \
    return reinterpret_cast<decltype(&(name))>(next.load(std::memory_order_relaxed)) arguments; \
  }

KINEGRAPH_COUNTED(void*, malloc, (std::size_t bytes), (bytes))
KINEGRAPH_COUNTED(void*, calloc, (std::size_t count, std::size_t bytes), (count, bytes))
KINEGRAPH_COUNTED(void*, realloc, (void* block, std::size_t bytes), (block, bytes))
KINEGRAPH_COUNTED(void*, memalign, (std::size_t align, std::size_t bytes), (align, bytes))
KINEGRAPH_COUNTED(void*, aligned_alloc, (std::size_t align, std::size_t bytes), (align, bytes))
KINEGRAPH_COUNTED(int, posix_memalign, (void** block, std::size_t align, std::size_t bytes),
                  (block, align, bytes))

#endif
// NOLINTEND(bugprone-reserved-identifier, readability-*-name*)

namespace kinegraph::cli {

AllocationCounter allocation_counter() {
  return [] { return allocations_made; };
}

}  // namespace kinegraph::cli
