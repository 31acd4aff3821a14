#include "drivers/ros2/publication.hpp"

namespace device::ros2 {

Publication::Publication(const Topic& topic)
    : writer_(topic), letters_(64, {Parts(topic.lengths)}) {
  sem_init(&bell_, 0, 0);
  thread_ = std::thread([this] { run(); });
}

Publication::~Publication() {
  sem_post(&bell_);
  thread_.join();
  sem_destroy(&bell_);
}

void Publication::post() {
  letters_.push();
  sem_post(&bell_);
}

/// The bell rings once for each letter, and once more for the end.
void Publication::run() {
  for (;;) {
    if (sem_wait(&bell_) != 0) {
      continue;
    }
    const Letter* const letter = letters_.front();
    if (letter == nullptr) {
      return;
    }
    refused_ += writer_.write(letter->parts, letter->measured) ? 0 : 1;
    letters_.pop();
  }
}

}  // namespace device::ros2
