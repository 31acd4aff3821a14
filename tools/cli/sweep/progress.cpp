#include "tools/cli/sweep/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <utility>

#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {

Progress::Progress(std::uint64_t runs, bool hidden) : runs_(runs) {
  if (hidden || isatty(STDERR_FILENO) == 0) {
    return;
  }
  thread_ = std::thread([this] {
    const auto start = std::chrono::steady_clock::now();
    std::unique_lock lock(mutex_);
    while (!closed_.wait_for(lock, std::chrono::milliseconds(250), [this] { return closing_; })) {
      show(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
  });
}

Progress::~Progress() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
    clear();
  }
  closed_.notify_one();
  if (thread_.joinable()) {
    thread_.join();
  }
}

void Progress::count_run(bool passed) {
  ++done_;
  not_passed_ += passed ? 0 : 1;
}

void Progress::say(std::string_view lines) {
  const std::lock_guard lock(mutex_);
  clear();
  print_error(lines);
}

void Progress::show(double seconds) {
  const std::uint64_t done = done_;
  std::string line = fmt::format("{} of {} ({}%)", done, plural(runs_, "run"),
                                 100 * done / std::max<std::uint64_t>(runs_, 1));
  if (const std::uint64_t not_passed = not_passed_; not_passed > 0) {
    line += fmt::format(", {} did not pass", not_passed);
  }
  if (done > 0) {
    const double left = seconds * static_cast<double>(runs_ - done) / static_cast<double>(done);
    line += left < 120 ? fmt::format(", {:.0f} s left", left)
                       : fmt::format(", {:.0f} min left", left / 60);
  }
  print_error(fmt::format("\r{}\x1b[K", line));
  shown_ = true;
}

void Progress::clear() {
  if (std::exchange(shown_, false)) {
    print_error("\r\x1b[K");
  }
}

}  // namespace kinegraph::cli
