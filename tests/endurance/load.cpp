#include "tests/endurance/load.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <random>

namespace kgtest {

Load::Load(const std::string& file, int niceness) {
  for (unsigned core = 0; core < std::thread::hardware_concurrency(); ++core) {
    threads_.emplace_back([niceness](const std::stop_token& stop) {
      setpriority(PRIO_PROCESS, gettid(), niceness);
      std::vector<std::atomic<std::uint64_t>> memory(8U << 20U);
      while (!stop.stop_requested()) {
        for (std::size_t i = 0; i < memory.size(); i += 8) {
          ++memory[i];
        }
      }
    });
  }
  threads_.emplace_back([this, file, niceness](const std::stop_token& stop) {
    setpriority(PRIO_PROCESS, gettid(), niceness);
    std::vector<std::uint64_t> noise(8U << 20U);
    std::generate(noise.begin(), noise.end(), std::mt19937_64(file.size()));
    const int descriptor = open(file.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    while (!stop.stop_requested()) {
      const ssize_t count = pwrite(descriptor, noise.data(), noise.size() * sizeof noise[0], 0);
      if (count <= 0 || fsync(descriptor) != 0) {
        break;
      }
      written_ += count;
      std::this_thread::sleep_for(std::chrono::milliseconds(500));  // to spare the disk's life
    }
    close(descriptor);
  });
}

}  // namespace kgtest
