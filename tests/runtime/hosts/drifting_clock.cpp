// With LD_PRELOAD, makes a program's monotonic clock gain one part in 100 from when it starts.
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <ctime>

namespace {

constexpr std::int64_t second = 1'000'000'000;
constexpr std::int64_t parts = 100;

std::int64_t nanoseconds(const timespec& time) { return time.tv_sec * second + time.tv_nsec; }

std::int64_t true_time() {
  timespec now{};
  syscall(SYS_clock_gettime, CLOCK_MONOTONIC, &now);
  return nanoseconds(now);
}

std::int64_t start() {
  static const std::int64_t first = true_time();
  return first;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved.
extern "C" [[gnu::visibility("default")]] int clock_gettime(clockid_t clock, timespec* time) {
  if (clock != CLOCK_MONOTONIC) {
    return static_cast<int>(syscall(SYS_clock_gettime, clock, time));
  }
  const std::int64_t first = start();
  const std::int64_t now = true_time();
  const std::int64_t shown = now + (now - first) / parts;
  *time = {shown / second, shown % second};
  return 0;
}

extern "C" [[gnu::visibility("default")]] int clock_nanosleep(clockid_t clock, int flags,
                                                              const timespec* time,
                                                              timespec* left) {
  timespec wanted = *time;
  if (clock == CLOCK_MONOTONIC && (flags & TIMER_ABSTIME) != 0) {
    const std::int64_t until = nanoseconds(wanted) - (nanoseconds(wanted) - start()) / (parts + 1);
    wanted = {until / second, until % second};
  }
  return syscall(SYS_clock_nanosleep, clock, flags, &wanted, left) == 0 ? 0 : errno;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
