// One cycle of a bus: write the goals, read every servo, and ask one of them how it is.
#pragma once

#include <cstdio>

#include "drivers/dynamixel/chain.hpp"

namespace device::dynamixel {

struct Order {
  enum class Kind {
    drive,     // a real command
    stand_in,  // a guard's `safe` or `idle` value: gives torque, but not after a reconnection
    rest       // never gives torque
  };

  Kind kind = Kind::rest;
  Goals goals{};
};

struct Survey {
  std::uint32_t connection = 0;  // counts from 1
  bool complete = false;         // otherwise some measurements are older
  std::array<Measurement, most_servos> servos{};
  std::array<Range, most_servos> ranges{};
  std::array<char, 200> fault{};  // while a servo reports one
};

class Talk : public Protocol<Order, Survey> {
 public:
  Talk(const Bus& bus, const std::optional<Goals>& safe) : chain_(bus), safe_(safe) {}

  void connect(Line& line) override {
    find_servos(line);
    state_ = {};
    state_.may_engage = !has_connected_;
    for (std::size_t i = 0; i < bus().size(); ++i) {
      survey_.ranges[i] = range_of(bus().version, bus().mode, chain_.servos[i].table);
      if (safe_ && !survey_.ranges[i].has((*safe_)[i])) {
        throw Failure(bus().name(i) + " would refuse its safe value, which is beyond its limits");
      }
      chain_.insist(line, i, bus().present());
      if (current_sensors()[i]) {
        chain_.insist(line, i, v1::current);
      }
      state_.powered[i] = chain_.has_torque(i);
      if (!measure(i, true)) {
        throw Failure(bus().name(i) + " gives readings that are out of range");
      }
    }
    ++survey_.connection;
    survey_.complete = has_connected_ = true;
    note_faults(line);
    line.deliver(survey_);
  }

  bool reads_at_each_step() const override { return true; }

  void exchange(Line& line, const Order* order) override {
    if (order != nullptr) {
      obey(line, *order);
    }
    state_.driving = order != nullptr && order->kind == Order::Kind::drive;
    const Instant asked = now();
    Chosen answered = chain_.read(line, ~Chosen(), bus().present());
    // After a miss nothing more is asked, so that a safe command waits for one timeout at most.
    if (answered.count() == bus().size()) {
      answered &= chain_.read(line, current_sensors(), v1::current) | ~current_sensors();
    }
    for (std::size_t i = 0; i < bus().size(); ++i) {
      answered[i] = answered[i] && measure(i, false);
      state_.misses[i] = answered[i] ? 0 : state_.misses[i] + 1;
    }
    survey_.complete = answered.count() == bus().size();
    if (survey_.complete) {
      read_hardware_error(line);
    } else {
      line.lost_samples();
    }
    note_faults(line);
    line.deliver(survey_, asked);
    if (survey_.complete) {
      inspect_next(line);
    }
    for (std::size_t i = 0; i < bus().size(); ++i) {
      if (state_.misses[i] >= bus().most_misses) {
        throw Failure(bus().name(i) + " has stopped answering; check its power and wiring");
      }
    }
  }

 private:
  static constexpr int most_refusals = 8;

  const Bus& bus() const { return chain_.bus; }

  /// A servo that no longer answers may still listen, and the search feeds its watchdog. So one
  /// that was turning is told to stop after each search.
  void find_servos(Line& line) {
    try {
      chain_.set_up(line);
    } catch (const Failure&) {
      if (!is_positional(bus().mode) && safe_ == Goals{}) {
        Frame stop;
        bus().add_goals(stop, {}, state_.powered);
        line.write(stop);
      }
      throw;
    }
  }

  /// In 1.0 the current lies apart from the rest, and takes a request of its own.
  Chosen current_sensors() const {
    Chosen sensors;
    for (std::size_t i = 0; i < bus().size() && bus().is_old(); ++i) {
      sensors[i] = chain_.servos[i].model->senses_current;
    }
    return sensors;
  }

  void obey(Line& line, const Order& order) {
    const bool drives = order.kind == Order::Kind::drive;
    const bool may_engage = drives || (order.kind == Order::Kind::stand_in && state_.may_engage);
    const bool engages = may_engage && (!state_.engaged || (drives && !state_.driving));
    Frame frame;
    if (engages) {
      bus().add_engagement(frame, order.goals);
    } else {
      // In 1.0, a goal alone switches the torque on.
      bus().add_goals(frame, order.goals, state_.powered);
    }
    if (frame.empty() || !line.command(frame)) {
      state_.engaged = state_.engaged && !engages;
      return;
    }
    chain_.note_sent(frame.size());
    if (engages) {
      state_.engaged = state_.may_engage = true;
      state_.powered.set();
    }
  }

  bool measure(std::size_t servo, bool first) {
    const Chain::Known& known = chain_.servos[servo];
    std::optional<Measurement> found =
        measurement_of(bus().version, bus().mode, *known.model, known.table);
    if (!found) {
      return false;
    }
    const std::int64_t before = survey_.servos[servo].count;
    if (bus().mode == Mode::position && !state_.powered[servo]) {
      found->count = within_a_turn(found->count);  // as the servo will, once it has torque
    } else if (!is_positional(bus().mode) && !first) {
      found->count =
          before + (bus().is_old() ? within_a_turn(found->count - before + centre) - centre
                                   : static_cast<std::int32_t>(found->count - before));
    } else if (bus().mode == Mode::multi_turn && !first) {
      const double waited = static_cast<double>(now() - state_.seen[servo]) * 1e-9;
      const double reach = 1.2 * known.model->free_speed * waited / radians_a_count;
      if (static_cast<double>(std::abs(found->count - before)) > std::max(reach, turn / 2.0)) {
        state_.astray.set(servo);
      }
    }
    state_.seen[servo] = now();
    survey_.servos[servo] = *found;
    return true;
  }

  bool has_alert(std::size_t servo) const {
    return !bus().is_old() && (chain_.servos[servo].error & v2::alert) != 0;
  }

  /// A reply of 2.0 says only that there is one.
  void read_hardware_error(Line& line) {
    Chosen unexplained;
    for (std::size_t i = 0; i < bus().size(); ++i) {
      unexplained[i] = has_alert(i) && chain_.servos[i].table[v2::hardware_error] == 0;
    }
    chain_.read(line, unexplained, v2::hardware_error, 8 * millisecond);
  }

  void note_faults(Line& line) {
    unsigned all = 0;
    std::string text;
    for (std::size_t i = 0; i < bus().size(); ++i) {
      const Chain::Known& known = chain_.servos[i];
      const unsigned bits = bus().is_old()
                                ? known.error & (v1::bad_voltage | v1::overheated | v1::overloaded)
                                : known.table[v2::hardware_error];
      all |= bits;
      if (text.empty() && (bits != 0 || has_alert(i))) {
        text = bus().name(i) + " reports " + faults_text(bits);
      } else if (text.empty() && bus().is_old() && known.table[v1::torque_limit] == 0) {
        text = bus().name(i) + " has shut down, and its torque limit is 0";
      } else if (text.empty() && state_.astray[i]) {
        text = bus().name(i) + " has lost count of its turns, as when its power dips";
      }
    }
    text += text.empty() ? "" : "; remove the cause, and switch it off and on";
    // The trip does not wait for the cause, which may come a cycle later.
    if (survey_.fault[0] != 0 && !text.empty() && text != survey_.fault.data()) {
      line.warn(text);
    }
    std::snprintf(survey_.fault.data(), survey_.fault.size(), "%s", text.c_str());
    line.set_errors(all);
  }

  /// A sync write shows no refusal, so torque and watchdog are read back.
  void inspect_next(Line& line) {
    const std::size_t count = state_.inspections++;
    const std::size_t servo = count % bus().size();
    if (!bus().is_old() && count / bus().size() % 2 == 1) {
      inspect_watchdog(line, servo);
    } else {
      inspect_torque(line, servo);
    }
  }

  bool ask(Line& line, std::size_t servo, Block block) {
    return chain_.read(line, Chosen().set(servo), block, 8 * millisecond).any();
  }

  /// False if it has lost its torque, or does not say.
  bool inspect_torque(Line& line, std::size_t servo) {
    if (!ask(line, servo, bus().status())) {
      return false;
    }
    if (chain_.has_torque(servo)) {
      state_.confirmed[servo] = state_.powered[servo];
      state_.refusals[servo] = 0;
    } else if (state_.confirmed[servo]) {
      state_.confirmed[servo] = state_.powered[servo] = state_.may_engage = false;
      if (survey_.fault[0] == 0) {
        note_faults(line);  // This reply may be the first to tell of a shutdown.
        line.trip(survey_.fault[0] != 0
                      ? survey_.fault.data()
                      : bus().name(servo) + " has lost its torque; its power may have dipped");
      }
      return false;
    } else if (state_.powered[servo]) {
      // The frame may have been damaged, so it is sent again.
      state_.engaged = state_.powered[servo] = false;
      if (++state_.refusals[servo] >= most_refusals) {
        line.trip(bus().name(servo) + " does not switch its torque on");
      }
    }
    return true;
  }

  /// A restart clears the watchdog too, and must not pass for a setting that is to be sent again.
  void inspect_watchdog(Line& line, std::size_t servo) {
    if (!ask(line, servo, v2::watchdog)) {
      return;
    }
    const int found = chain_.servos[servo].table[v2::watchdog];
    if (found == v2::watchdog_tripped && state_.driving && state_.engaged) {
      line.trip(bus().name(servo) + " heard nothing for its timeout, and has stopped");
    } else if (found != bus().watchdog && inspect_torque(line, servo)) {
      state_.engaged = false;
    }
  }

  Chain chain_;
  std::optional<Goals> safe_;
  Survey survey_;
  bool has_connected_ = false;
  struct {
    bool may_engage = false;
    bool engaged = false;  // as far as is known, the servos have taken torque and settings
    bool driving = false;
    Chosen powered;
    Chosen confirmed;  // their torque was read back
    Chosen astray;     // their counts have jumped
    std::array<Instant, most_servos> seen{};
    std::array<int, most_servos> misses{};
    std::array<int, most_servos> refusals{};
    std::size_t inspections = 0;
  } state_;
};

}  // namespace device::dynamixel
