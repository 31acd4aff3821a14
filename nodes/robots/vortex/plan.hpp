// The coverage paths. The area is [0, length] x [0, width], and line i, from 1, runs along x at
// y = (i - 1/2) spacing. With P the overrun and S the run-up:
//   sawtooth  -P-S, -P, length+P, length+P+S with a pause at each; then backwards, diagonally, to
//             the start of the next line
//   pulse     -P to length+P, across to the next line, and back along that one
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "nodes/robots/vortex/detours.hpp"
#include "nodes/robots/vortex/signals.hpp"

namespace vortex {

enum class Pattern { sawtooth, pulse };

struct Area {
  double length = 0;
  double width = 0;
  double spacing = 0;

  int lines() const { return std::max(1, static_cast<int>(std::ceil(width / spacing - 1e-9))); }
  double line_y(int line) const { return (line - 0.5) * spacing; }
};

struct Job {
  Area area;
  Pattern pattern = Pattern::sawtooth;
  std::vector<Box> obstacles{};
  double clearance = 0.25;
  double overrun = 0.15;
  double run_up = 0.3;
  double pause = 1;
  double scan_speed = 0.06;
  double travel_speed = 0.1;
};

/// Its text says why the obstacles leave no plan.
struct NoPlan : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Planner {
 public:
  static constexpr std::size_t most_legs = 100'000;

  explicit Planner(const Job& job) : job_(job) {
    for (const Box& box : job.obstacles) {
      // A hair less, so that rounding does not decide whether a line along a side is blocked.
      zones_.push_back(box.grown(job.clearance - 1e-9));
    }
    islands_ = islands_of(zones_);
  }

  /// Throws NoPlan.
  std::vector<Leg> plan() {
    const int lines = job_.area.lines();
    for (int line = 1; line <= lines; ++line) {
      for (const Leg& leg : way_out(line)) {
        expect_free(leg.to, line);
      }
    }
    legs_ = {way_out(1).front()};
    for (int line = 1; line <= lines;) {
      const std::vector<Leg> out = way_out(line);
      drive({legs_.back(), out.front()});
      if (line == lines) {
        drive(out);
        break;
      }
      if (drive_out_and_back(line)) {
        line += sawtooth() ? 1 : 2;
      } else {
        const std::size_t first = legs_.size();
        drive(out);
        retrace(first);
        ++line;
      }
    }
    legs_.front().direction = 0;
    expect_something_scanned();
    return legs_;
  }

 private:
  bool sawtooth() const { return job_.pattern == Pattern::sawtooth; }
  double travel_speed() const { return sawtooth() ? job_.travel_speed : job_.scan_speed; }

  /// A line from left to right, after the leg that leads to its start.
  std::vector<Leg> way_out(int line) const {
    const double y = job_.area.line_y(line);
    const double near = -job_.overrun;
    const double far = job_.area.length + job_.overrun;
    const auto to = [&](double x, int scans) {
      const double speed = scans != 0 ? job_.scan_speed : travel_speed();
      return Leg{{x, y}, speed, 0, sawtooth() ? job_.pause : 0, 1, scans};
    };
    if (sawtooth()) {
      return {to(near - job_.run_up, 0), to(near, 0), to(far, line), to(far + job_.run_up, 0)};
    }
    return {to(near, 0), to(far, line)};
  }

  static std::vector<Vec2> points_of(const std::vector<Leg>& stretches) {
    std::vector<Vec2> points;
    points.reserve(stretches.size());
    for (const Leg& stretch : stretches) {
      points.push_back(stretch.to);
    }
    return points;
  }

  /// Adds nothing, and is false, if that would leave a loop or a twist in the tether.
  bool drive_out_and_back(int line) {
    std::vector<Leg> stretches = way_out(line);
    Leg home = way_out(line + 1).front();
    if (sawtooth()) {
      home.direction = -1;
    } else {
      stretches.push_back(way_out(line + 1).back());
      stretches.back().line = 0;
      home.line = line + 1;
    }
    stretches.push_back(home);
    const Route moves = excursion(points_of(stretches), islands_);
    if (moves.empty()) {
      return false;
    }
    const std::size_t before = legs_.size();
    add(stretches, moves);
    if (std::abs(legs_.back().heading - (sawtooth() ? 0 : kg::pi)) > kg::pi) {
      legs_.resize(before);
      return false;
    }
    return true;
  }

  /// The first stretch only gives the start.
  void drive(const std::vector<Leg>& stretches) {
    if (stretches.front().to != stretches.back().to) {
      add(stretches, route(points_of(stretches), islands_));
    }
  }

  /// Backs along the legs from `first` on, which takes back all the tether that they laid.
  void retrace(std::size_t first) {
    for (std::size_t i = legs_.size(); i-- > first;) {
      add({legs_[i - 1].to, std::max(legs_[i].speed, legs_[i].line != 0 ? travel_speed() : 0), 0, 0,
           -1, 0});
    }
  }

  void add(const std::vector<Leg>& stretches, const Route& moves) {
    for (std::size_t i = 0; i < moves.size(); ++i) {
      const Leg& stretch = stretches[i + 1];
      for (const Move& move : moves[i]) {
        add({move.to, move.on_line ? stretch.speed : job_.scan_speed, 0, 0, stretch.direction,
             move.on_line ? stretch.line : 0});
      }
      legs_.back().pause = stretch.pause;
    }
  }

  void add(Leg leg) {
    const Vec2 move = way(legs_.back().to, leg.to);
    if (norm(move) < 1e-7) {
      return;
    }
    if (legs_.size() == most_legs) {
      throw NoPlan("the way round these obstacles has more than 100,000 legs: split the area");
    }
    leg.heading = unwrap(bearing(move) + (leg.direction < 0 ? kg::pi : 0), legs_.back().heading);
    legs_.push_back(leg);
  }

  void expect_free(const Vec2& point, int line) const {
    const auto refuse = [&](const std::string& why, std::size_t obstacle, const char* more) {
      throw NoPlan("line " + std::to_string(line) + " needs the robot at [" + text(point[0]) +
                   ", " + text(point[1]) + "] m, which is " + why + " obstacles[" +
                   std::to_string(obstacle) + "]" + more + ": change the area or its offsets");
    };
    for (std::size_t i = 0; i < zones_.size(); ++i) {
      if (zones_[i].holds(point)) {
        refuse("within the clearance of " + text(job_.clearance) + " m round", i, "");
      }
    }
    for (const Island& island : islands_) {
      if (island.bounds.holds(point) && winding(island.outline, point) != 0) {
        refuse("walled in by", island.first_box, " and its neighbours");
      }
    }
  }

  void expect_something_scanned() const {
    for (std::size_t i = 1; i < legs_.size(); ++i) {
      const Box span = box_round(legs_[i - 1].to, legs_[i].to);
      if (legs_[i].line != 0 && span.right > 0 && span.left < job_.area.length) {
        return;
      }
    }
    throw NoPlan("the obstacles and their clearance leave no part of any line to scan");
  }

  Job job_;
  std::vector<Box> zones_;
  std::vector<Island> islands_;
  std::vector<Leg> legs_;
};

/// What a leg takes beyond its length over its speed.
struct Delays {
  double turn_rate = 0.76;  // rad/s, on the spot
  double turn_time = 0.4;   // s more for a turn to settle
  double stop_time = 0.67;  // s lost for each factor of e by which it slows for its end
};

inline Forecast forecast(std::span<const Leg> legs, const Delays& delays) {
  constexpr double no_turn = 0.03;  // rad
  constexpr double crawl = 0.01;    // m/s at a leg's end
  constexpr double braking = 2;     // m/s for each metre that remains
  Forecast sum;
  for (std::size_t i = 1; i < legs.size(); ++i) {
    const double length = distance(legs[i - 1].to, legs[i].to);
    const double turn = std::abs(legs[i].heading - legs[i - 1].heading);
    sum.length += length;
    const double speed = std::min(legs[i].speed, std::max(crawl, braking * length));
    sum.time += length / speed + delays.stop_time * kg::log(speed / crawl) + legs[i].pause;
    sum.time += turn > no_turn ? turn / delays.turn_rate + delays.turn_time : 0;
    sum.twist = std::max(sum.twist, std::abs(legs[i].heading) / full_turn);
  }
  return sum;
}

}  // namespace vortex
