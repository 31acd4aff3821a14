// Tells the thread sanitizer of an order between threads that TBB keeps. Debian's TBB is not
// instrumented, so the sanitizer cannot see that for itself. Other builds get no code from this.
#pragma once

#ifdef KINEGRAPH_MARK_HAND_OVERS
#include <sanitizer/tsan_interface.h>
#endif

namespace kinegraph {

/// What a thread did before `give` comes before what another does after a later `take`. Each
/// direction needs its own, or tasks that run side by side would seem to be in order.
struct HandOver {
#ifdef KINEGRAPH_MARK_HAND_OVERS
  void give() { __tsan_release(this); }
  void take() { __tsan_acquire(this); }
#else
  void give() {}
  void take() {}
#endif
  alignas(8) char place = 0;
};

}  // namespace kinegraph
