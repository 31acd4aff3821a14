#include "drivers/link/worker.hpp"

#include <poll.h>
#include <pthread.h>
#include <sys/eventfd.h>

#include <cstdio>

namespace device {
namespace {

/// Less than the time after which the guardian acts.
constexpr Instant command_life = 50 * millisecond;
/// After such a pause, devices forget half a packet.
constexpr Instant packet_gap = 15 * millisecond;

}  // namespace

Worker::Worker(std::unique_ptr<Conversation> conversation, Address address, const Options& options)
    : conversation_(std::move(conversation)),
      address_(std::move(address)),
      essential_(options.essential),
      line_(options.reading_bytes),
      mail_({0, false, false, std::vector<std::uint8_t>(options.command_bytes), {}}),
      bell_(eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC), Port::Kind::other) {
  line_.name_ = address_.name;
  try {
    if (bell_.fd() < 0) {
      throw Failure("too many files are open");
    }
    line_.port_ = address_.open();
    conversation_->connect(line_);
  } catch (const std::exception& error) {
    throw Failure(address_.name + ": " + error.what());
  }
  line_.heard_ = now();
  thread_ = std::thread([this] { run(); });
}

Worker::~Worker() { join(); }

void Worker::join() {
  stopping_ = true;
  wake();
  if (thread_.joinable()) {
    thread_.join();
  }
}

std::string Worker::finish() {
  join();
  return owes_safe_ && !loss_has_tripped_
             ? std::string(loss_.data()) + ", so it could NOT be sent its safe command"
             : "";
}

void Worker::wake() const { eventfd_write(bell_.fd(), 1); }

/// Just below the tick's, which has none yet while nodes start.
void Worker::follow_tick_priority() {
  sched_param own{};
  if (sched_getparam(0, &own) == 0 && own.sched_priority > 1) {
    --own.sched_priority;
    pthread_setschedparam(thread_.native_handle(), SCHED_FIFO, &own);
  }
}

void Worker::attend(const kg::Tick& tick) {
  origin_ = std::min(origin_, now() - tick.now);
  if (!line_.listening_) {
    follow_tick_priority();
    // What came while other devices were starting is too old to be published as new.
    const Line::Delivery* old = nullptr;
    while ((old = line_.deliveries_.front()) != nullptr && old->arrived < origin_ - command_life) {
      line_.deliveries_.pop();
    }
    line_.listening_ = true;
  }
  State state = state_;
  if (state == State::lost) {
    online_ = false;
    known_loss_ = loss_;
    hand_over_safe(tick);
    tick.warn(known_loss_.data());
    state_ = State::released;
    wake();
  } else if (state == State::back && state_.compare_exchange_strong(state, State::online)) {
    online_ = true;
    ++reconnections_;
    hand_over_safe(tick);
  }
  // It trips for as long as the device is away, and so refuses arming.
  tripping_ = !online_ && essential_;
  loss_has_tripped_ = tripping_ && (tick.armed() || tick.tripped());
  if (tripping_) {
    tick.trip(known_loss_.data());
  }
  for (; line_.reports_.front() != nullptr; line_.reports_.pop()) {
    const Line::Report& report = *line_.reports_.front();
    if (report.trips) {
      tripping_ = true;
      tick.trip(report.text.data());
    }
    if (!report.trips || (!tick.armed() && !tick.tripped())) {
      tick.warn(report.text.data());
    }
  }
}

/// A tick that is catching up gets each reading at the instant at which it came.
bool Worker::take(const kg::Tick& tick, std::span<std::uint8_t> reading, kg::Time& measured) {
  const Line::Delivery* const delivery = line_.deliveries_.front();
  if (delivery == nullptr || delivery->arrived - origin_ > tick.now + millisecond / 4) {
    return false;
  }
  std::copy(delivery->reading.begin(), delivery->reading.end(), reading.begin());
  measured = std::clamp<kg::Time>(delivery->measured - origin_, 0, tick.now);
  line_.deliveries_.pop();
  return true;
}

void Worker::post(const kg::Tick& tick, Bytes command) {
  if (!online_ || (tripping_ && tick.armed())) {
    return;
  }
  Post& post = mail_.draft();
  post.armed = tick.armed();
  post.expiry = post.armed ? now() + command_life : INT64_MAX;
  post.has_command = !command.empty();
  std::copy(command.begin(), command.end(), post.command.begin());
  post.safe.assign(safe_);
  if (mail_.post() && (reads_at_each_step_ || mail_.draft().has_command)) {
    ++line_.skipped_cycles_;
  }
  wake();
}

void Worker::set_safe(const kg::Tick& tick, Bytes frame) {
  if (!std::equal(frame.begin(), frame.end(), safe_.begin(), safe_.end())) {
    has_safe_ = true;
    safe_.assign(frame);
    hand_over_safe(tick);
  }
}

void Worker::hand_over_safe(const kg::Tick& tick) const {
  if (has_safe_) {
    tick.safe_frame(online_ ? line_.fd() : -1, std::as_bytes(online_ ? Bytes(safe_) : Bytes()));
  }
}

Health Worker::health() const {
  return {online_,       line_.errors_,     kg::seconds(std::max<Instant>(now() - line_.heard_, 0)),
          line_.frames_, line_.bad_frames_, line_.lost_samples_,
          reconnections_};
}

void Worker::run() {
  do {
    try {
      converse();
      have_last_word(false);
      return;
    } catch (const std::exception& error) {
      note_loss(error.what());
    }
    state_ = State::lost;
    have_last_word(true);
  } while (reconnect());
  pay_debt();
}

void Worker::note_loss(const char* cause) noexcept {
  std::snprintf(loss_.data(), loss_.size(), "%.150s: %s", address_.name.c_str(), cause);
}

/// A command must not grow old behind others in the kernel's queue. Throws if that stands still,
/// as it does when a USB device has locked up.
bool Worker::line_is_clear() {
  const Instant time = now();  // first, so that a pause of this thread does not look like a stall
  const std::size_t unsent = line_.port_.unsent();
  const Instant backlog = line_.time_on_wire(unsent);
  if (std::exchange(unsent_, unsent) != unsent || backlog < millisecond) {
    unsent_since_ = now();
  } else if (time - unsent_since_ > backlog + 100 * millisecond) {
    unsent_ = 0;
    line_.give_up_writing();
  }
  return backlog < millisecond;
}

void Worker::converse() {
  while (!stopping_) {
    const bool clear = line_is_clear();
    if (clear) {
      serve();
    }
    const Instant pause = clear ? 100 * millisecond : millisecond;
    if (line_.port_.wait(POLLIN, now() + pause, bell_.fd())) {
      if (const Bytes bytes = line_.read(0); !bytes.empty()) {
        conversation_->receive(line_, bytes);
      }
    }
    sleep_until(0);
    watch_silence();
  }
  serve();
}

void Worker::serve() {
  const Post* const post = mail_.take();
  if (post == nullptr) {
    return;
  }
  last_safe_.assign(post->safe);
  line_.expiry_ = post->expiry;
  line_.commanded_.clear();
  // A stand-in only counts as sent once its exchange is over.
  moving_ = moving_ || (post->armed && post->has_command);
  conversation_->exchange_bytes(line_, post->has_command ? Bytes(post->command) : Bytes());
  moving_ = moving_ && post->armed;
  owes_safe_ = owes_safe_ && line_.commanded_.empty();
  rest_.assign(post->armed ? Bytes() : Bytes(line_.commanded_));
}

void Worker::watch_silence() {
  const char* const advice = conversation_->advice_on_silence();
  if (!warned_ && advice != nullptr && now() - line_.heard_ > 1000 * millisecond) {
    warned_ = true;
    line_.warn(std::string(line_.bad_frames_ > 0 ? "no good frame" : "nothing") +
               " has come for 1 s; " + advice);
  }
}

/// Twice, in case of noise. A write that fails makes room for the next.
bool Worker::say_twice(Bytes frame, Instant first_pause) noexcept {
  int said = 0;
  for (int failures = 0; said < 2 && failures < 2;) {
    const Instant pause = std::exchange(first_pause, packet_gap) + line_.time_on_wire(frame.size());
    std::this_thread::sleep_for(std::chrono::nanoseconds(pause));
    try {
      line_.write(frame);
      ++said;
    } catch (const std::exception&) {
      said = 0;
      ++failures;
    }
  }
  return said > 0;
}

/// A device that no longer answers may still listen.
void Worker::have_last_word(bool lost) noexcept {
  const Bytes last = moving_ ? Bytes(last_safe_) : Bytes(rest_);
  if (!last.empty() && !say_twice(last, lost ? 0 : packet_gap) && moving_) {
    owes_safe_ = true;
    if (!lost) {
      note_loss("it was unplugged, or takes no more bytes");
    }
  }
  moving_ = false;
  rest_.clear();
}

/// The run has ended while the device was away. It may be back, and still on its last command.
void Worker::pay_debt() noexcept {
  if (!owes_safe_ || !conversation_->safe_frame_keeps()) {
    return;
  }
  try {
    line_.port_ = Port();
    line_.port_ = address_.open();
    owes_safe_ = !say_twice(last_safe_, 0);
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): `finish` tells of it.
  }
}

/// Returns early if the bell rings.
void Worker::sleep_until(Instant deadline) const {
  eventfd_t rings = 0;
  if (deadline == 0 || bell_.wait(POLLIN, deadline)) {
    eventfd_read(bell_.fd(), &rings);
  }
}

/// False if the run ends first.
bool Worker::reconnect() {
  while (state_ != State::released && !stopping_) {
    sleep_until(now() + 100 * millisecond);
  }
  mail_.take();
  line_.abort_ = &stopping_;
  while (!stopping_) {
    line_.port_ = Port();
    sleep_until(now() + 100 * millisecond);
    try {
      line_.port_ = address_.open();
      conversation_->connect(line_);
    } catch (const std::exception&) {
      continue;
    }
    line_.abort_ = nullptr;
    // The node's next step may be far off.
    if (owes_safe_ && conversation_->safe_frame_keeps()) {
      owes_safe_ = !say_twice(last_safe_, 0);
    }
    state_ = State::back;
    return true;
  }
  return false;
}

}  // namespace device
