#include "runtime/record/recorder.hpp"

#include <algorithm>
#include <chrono>
#include <ctime>
#include <thread>

#include "runtime/record/format.hpp"
#include "runtime/record/scribe.hpp"

namespace kinegraph {
namespace {

constexpr Time one_second = 1'000'000'000;

/// As many as can happen in one instant, within reason.
std::size_t most_incidents(const Model& model, const Instance& instance) {
  constexpr std::size_t of_a_node = std::size_t{2} * (KG_EVENT_FINISHED + 1);
  std::size_t count = 8 + 2 * model.hosts.size() + instance.guards().size();
  for (const Node& node : model.nodes) {
    count += (node.type->is_recomputed() ? 0 : of_a_node) + (node.flat->latency > 0 ? 2 : 0) +
             (node.remote ? node.outputs.size() : 0);
  }
  return std::min<std::size_t>(count, 100'000);
}

/// The scribe lets go of it.
void lend(std::byte* to, const Retuning* retuning) {
  mcap::store(to, retuning);
  if (retuning != nullptr) {
    retuning->hold();
  }
}

std::string utc_now() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts));
  return text.data();
}

}  // namespace

Recorder::Recorder(const Plan& plan, Instance& instance, const RecordOptions& options, bool waits,
                   const std::atomic<bool>& stop)
    : model_(plan.model),
      instance_(instance),
      options_(options),
      waits_(waits),
      stop_(stop),
      manifest_(describe_run(model_, options.signals)) {
  manifest_.paced = instance.moment().paced;
  const std::size_t incidents = most_incidents(model_, instance);
  instance.journal().incidents.record(incidents);
  instant_room_ = (incidents + 4) * RingItem::room_for(sizeof(Incident));
  add_probes();
  plan_snapshots();

  // Enough for a disk that stalls for some seconds.
  double each_second = RingItem::room_for(0) * plan.clocks.front().hertz();
  for (const RecordedSignal& signal : manifest_.signals) {
    const Rate rate = manifest_.nodes[signal.node].rate;
    each_second += static_cast<double>(RingItem::room_for(signal.shape.bytes())) *
                   (rate ? rate : plan.clocks.front()).hertz();
  }
  const double usual = waits ? 0x1p21 : std::clamp(8 * each_second, 0x1p22, 0x1p28);
  const std::size_t largest = instant_room_ + RingItem::room_for(8 + manifest_.snapshot_bytes);
  ring_ = std::make_unique<Ring>(
      std::max(options.buffer_bytes.value_or(static_cast<std::size_t>(usual)), 5 * largest));
  instance.set_witness(this);
  // The first instant, which is always at 0, is opened now, to take what the nodes do as they
  // start.
  cursor_ = reserve(3 * instant_room_);
  put(RingItem::instant, 0, 0);
}

Recorder::~Recorder() { instance_.set_witness(nullptr); }

void Recorder::add_probes() {
  for (std::uint32_t number = 0; number < manifest_.signals.size(); ++number) {
    const RecordedSignal& signal = manifest_.signals[number];
    const NodeId id = model_.order.nodes[signal.node];
    const NodeType& type = *model_.nodes[id].type;
    const auto bytes = static_cast<std::uint32_t>(signal.shape.bytes());
    instant_room_ += RingItem::room_for(bytes);
    if (signal.is_input) {
      const Inlet& inlet = instance_.inlet(id, signal.port);
      inputs_.push_back({inlet.reading.stamp, inlet.reading.value, number, bytes, inlet.lag});
      continue;
    }
    const Slot slot = instance_.output(id, signal.port);
    const Probe probe{slot.stamp, slot.value, number, bytes};
    if (bytes == sizeof(double)) {
      numbers_.push_back({slot.stamp, slot.value, number});
    } else {
      others_.push_back(probe);
    }
    if (!type.is_recomputed()) {
      played_.push_back(probe);
      instant_room_ += RingItem::room_for(sizeof(InterimHead) + bytes);
      if (type.is_actuator() || type.raw.on_arm != nullptr) {
        hooked_.push_back(probe);
      }
    }
  }
}

void Recorder::plan_snapshots() {
  StateStream counter;
  instance_.transfer(counter);
  constexpr std::size_t each_second = 256U << 10U;
  const Time usual = static_cast<Time>(counter.size() / each_second + 1) * one_second;
  if (counter.size() <= format::snapshot_bytes && options_.snapshot_every != 0) {
    manifest_.snapshot_every = snapshot_at_ = options_.snapshot_every.value_or(usual);
    manifest_.snapshot_bytes = counter.size();
  }
}

void Recorder::begin(bool armed, bool follows_clock, std::function<void(const std::string&)> say) {
  manifest_.armed = armed;
  manifest_.started = manifest_.paced ? utc_now() : "";
  if (manifest_.snapshot_every > 0) {
    instance_.keep_copies();
  } else if (options_.snapshot_every != 0) {
    say("warning: the graph's state is too large for snapshots, so a replay must start at 0");
  }
  scribe_ =
      std::make_unique<Scribe>(manifest_, model_, *ring_, options_, follows_clock, std::move(say));
}

std::byte* Recorder::reserve(std::size_t bytes) {
  // A gap lasts until there is room to spare, or a slow disk would leave only crumbs.
  std::byte* room = ring_->reserve(bytes, in_gap_ ? ring_->capacity() / 2 : 0);
  while (room == nullptr && waits_ && !stop_.load(std::memory_order_relaxed)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    room = ring_->reserve(bytes, ring_->capacity() / 4);
  }
  return room;
}

std::byte* Recorder::put(std::uint32_t tag, Time time, std::size_t bytes) {
  const RingItem item{tag, static_cast<std::uint32_t>(bytes), time};
  std::memcpy(cursor_, &item, sizeof item);
  return std::exchange(cursor_, cursor_ + RingItem::room_for(bytes)) + sizeof item;
}

void Recorder::open(Time now, std::uint64_t hash, const Retuning* retuning) {
  now_ = now;
  const bool retuned = retuning_.reset(retuning);
  if (!std::exchange(opened_, true)) [[unlikely]] {
    put_interims(played_, arming_changed_ ? Phase::start_arming : Phase::start);
  } else {
    open_later(now, hash);
  }
  if (retuned && cursor_ != nullptr) {
    lend(put(RingItem::tune, 0, sizeof(void*)), retuning);
  }
}

void Recorder::open_later(Time now, std::uint64_t hash) {
  if (in_gap_ && manifest_.snapshot_every > 0) {
    snapshot_at_ = now;
  }
  const bool saves = now >= snapshot_at_ && instance_.can_save();
  cursor_ = reserve(instant_room_ + (saves ? RingItem::room_for(8 + manifest_.snapshot_bytes) : 0));
  if (cursor_ == nullptr) [[unlikely]] {
    return;
  }
  put(in_gap_ ? RingItem::instant_after_gap : RingItem::instant, now, 0);
  if (saves) {
    put_snapshot(now, hash);
  }
}

void Recorder::put_snapshot(Time now, std::uint64_t hash) {
  std::byte* const payload =
      put(RingItem::snapshot, static_cast<Time>(hash), sizeof(void*) + manifest_.snapshot_bytes);
  lend(payload, retuning_.get());
  StateStream stream = StateStream::into(payload + sizeof(void*));
  instance_.transfer(stream);
  snapshot_at_ = (now / manifest_.snapshot_every + 1) * manifest_.snapshot_every;
}

void Recorder::put_interims(const std::vector<Probe>& probes, Phase phase) {
  for (const Probe& probe : probes) {
    const bool published = probe.stamp->published == now_;
    if (published || phase == Phase::step) {
      const std::size_t bytes = published ? probe.bytes : 0;
      std::byte* const payload = put(RingItem::interim, published ? probe.stamp->measured : 0,
                                     sizeof(InterimHead) + bytes);
      mcap::store(payload, InterimHead{probe.signal, phase});
      std::memcpy(payload + sizeof(InterimHead), probe.value, bytes);
    }
  }
}

/// A hook may publish over a sample that other nodes have read, so that one is kept too.
void Recorder::before_hooks() {
  arming_changed_ = true;
  if (cursor_ != nullptr) {
    put_interims(opened_ ? hooked_ : played_, opened_ ? Phase::step : Phase::start);
  }
}

void Recorder::put_sample(const Probe& probe) {
  std::memcpy(put(probe.signal, probe.stamp->measured, probe.bytes), probe.value, probe.bytes);
}

/// Neighbours that were measured together share an item: most of what recording costs the tick is
/// taking the ring's cache lines back from the writer's processor.
std::byte* Recorder::put_numbers() const {
  const Time now = now_;
  std::byte* cursor = cursor_;
  const Number* const end = numbers_.data() + numbers_.size();
  for (const Number* number = numbers_.data(); number != end;) {
    const kg_stamp stamp = *number->stamp;
    if (stamp.published != now) {
      ++number;
      continue;
    }
    const std::uint32_t first = number->signal;
    std::byte* const values = cursor + sizeof(RingItem);
    std::uint32_t count = 0;
    do {
      std::memcpy(values + sizeof(double) * count++, number->value, sizeof(double));
      ++number;
    } while (number != end && number->signal == first + count && number->stamp->published == now &&
             number->stamp->measured == stamp.measured);
    const std::uint32_t bytes = count * sizeof(double);
    mcap::store(cursor, RingItem{first, bytes, stamp.measured});
    cursor = values + bytes;
  }
  return cursor;
}

void Recorder::after_nodes() {
  if (cursor_ == nullptr) {
    return;
  }
  const Time now = now_;
  std::byte* cursor = put_numbers();  // A local, since any byte that is stored might be the member.
  for (const Probe probe : others_) {
    if (const kg_stamp stamp = *probe.stamp; stamp.published == now) {
      mcap::store(cursor, RingItem{probe.signal, probe.bytes, stamp.measured});
      copy_value(cursor + sizeof(RingItem), probe.value, probe.bytes);
      cursor += RingItem::room_for(probe.bytes);
    }
  }
  cursor_ = cursor;
  for (const Probe& probe : inputs_) {
    if (has_arrived(*probe.stamp, probe.lag, instance_.moment())) {
      put_sample(probe);
    }
  }
  if (arming_changed_) {
    put_arming();
  }
  completed_ = true;
}

void Recorder::put_arming() {
  const Arming& arming = instance_.journal().arming;
  mcap::store(put(RingItem::arming, static_cast<Time>(arming.state()), sizeof(Cause)),
              arming.state() == Arming::State::tripped ? arming.last_trip() : Cause());
}

/// Which nodes got to step depends on the threads, so only what a replay needs is kept.
void Recorder::fault() {
  if (cursor_ == nullptr) {
    return;
  }
  for (const Probe& probe : played_) {
    if (probe.stamp->published == now_ && !completed_) {
      put_sample(probe);
    }
  }
  mcap::store(put(RingItem::faulted, 0, sizeof(Cause)), *instance_.journal().fault());
}

void Recorder::close() {
  Journal& journal = instance_.journal();
  in_gap_ = cursor_ == nullptr || journal.incidents.overflowed();
  if (!in_gap_) [[likely]] {
    for (const Incident& incident : journal.incidents.noted()) {
      mcap::store(put(RingItem::incident, 0, sizeof incident), incident);
    }
    ring_->commit(cursor_);
  } else if (!std::exchange(warned_, true)) {
    journal.note(Notice::Kind::warning,
                 {Wire::broken, "", now_,
                  "the recording cannot keep up, so it will have a gap; the run goes on"});
  }
  journal.incidents.clear();
  cursor_ = nullptr;
  arming_changed_ = false;
  completed_ = false;
}

RecordReport Recorder::finish(const RecordedEnding& ending) {
  return scribe_->finish(ending, opened_ ? now_ + 1 : 0);
}

}  // namespace kinegraph
