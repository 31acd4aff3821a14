#include "runtime/hosts/inbound.hpp"

#include <algorithm>

namespace kinegraph::hosts {

void Inbound::take(const Entry& entry, std::span<const std::byte> value, Time past) {
  const std::uint64_t number = entry.number;
  if (entry.is_claim != 0) {
    // A claim stands until its time is up, or a stream of them would never fall due.
    claim_ = claim_.number > settled_ ? claim_ : entry;
    return;
  }
  if (entry.published + transit_ <= past) {
    give_up_to(number);
  }
  if (number <= settled_) {
    if (settled_ - number < remembered && awaited_[number % remembered]) {
      awaited_[number % remembered] = false;
      ++late_;
    }
    return;
  }
  if (number > held_.size()) {
    give_up_to(number - held_.size());
  }
  const std::size_t place = number % held_.size();
  held_[place] = {number, {entry.published, entry.measured}};
  std::copy(value.begin(), value.end(), values_.data() + place * bytes_);
  highest_ = std::max(highest_, number);
}

void Inbound::pass_over(const Entry& entry) { settled_ = std::max(settled_, entry.number); }

void Inbound::restart() {
  std::fill(held_.begin(), held_.end(), Held());
  settled_ = 0;
  highest_ = 0;
  claim_ = {};
  awaited_.reset();
}

const Inbound::Held* Inbound::first_held() const {
  for (std::uint64_t number = settled_ + 1; number <= highest_; ++number) {
    if (const Held& held = held_[number % held_.size()]; held.number == number) {
      return &held;
    }
  }
  return nullptr;
}

void Inbound::give_up_to(std::uint64_t number) {
  if (number <= settled_) {
    return;
  }
  missed_ += number - settled_;
  for (std::uint64_t i = 0; i < std::min<std::uint64_t>(number - settled_, remembered); ++i) {
    awaited_[(number - i) % remembered] = true;
  }
  settled_ = number;
}

Time Inbound::settle(Time past) {
  if (claim_.published + transit_ <= past) {
    give_up_to(claim_.number);
  }
  // Only skipped instants leave a sample behind.
  const Held* first = first_held();
  for (; first != nullptr && first->stamp.published + transit_ <= past; first = first_held()) {
    give_up_to(first->number);
  }
  return first != nullptr ? first->stamp.published + transit_ : end_of_time;
}

void Inbound::deliver(Time now, const Slot& slot) {
  const Held* first = first_held();
  if (first == nullptr || first->stamp.published + transit_ != now) {
    return;
  }
  give_up_to(first->number - 1);
  settled_ = first->number;
  awaited_[settled_ % remembered] = false;
  *slot.stamp = {now, first->stamp.measured};
  std::copy_n(values_.data() + settled_ % held_.size() * bytes_, bytes_, slot.value);
}

}  // namespace kinegraph::hosts
