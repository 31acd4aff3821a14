#include "nodes/robots/snake/planning/planning.hpp"

#include "nodes/robots/snake/planning/flood.hpp"
#include "nodes/robots/snake/planning/lattice.hpp"
#include "nodes/robots/snake/planning/refine.hpp"
#include "nodes/robots/snake/planning/swarm.hpp"
#include "nodes/robots/snake/planning/updater.hpp"

namespace snake {
namespace {

std::optional<Finding> plain_obstacle(const Space& space, const Vec3& target) {
  const Arm& arm = space.arm();
  if (!space.within(arm.links, {}, target) || (arm.planar && target[2] != 0)) {
    return Finding::out_of_reach;
  }
  if (!is_sound(space.world())) {
    return Finding::unsound_world;
  }
  if (entry_clearance(arm, space.world()) < space.margin()) {
    return Finding::start_blocked;
  }
  if (!is_free(space.world(), target, arm.half_width)) {
    return Finding::target_blocked;
  }
  return std::nullopt;
}

bool settle(Answer& answer, const std::optional<Route>& route) {
  if (route) {
    answer.finding = Finding::found;
    answer.route = *route;
  }
  return route.has_value();
}

bool follow_hints(const Space& space, const Vec3& target, const Hints& hints, Answer& answer) {
  if (Route same = hints.previous; same.end() == target && space.finish(same, target)) {
    answer.reference.assign(same.keys().begin(), same.keys().end());
    return settle(answer, same);
  }
  // Branches straight for the target, from ever further back.
  for (Route kept = hints.previous; kept.count > 2;) {
    kept.pop();
    const std::array<Vec3, 2> straight{kept.end(), target};
    if (settle(answer, update(space, straight, kept, 1000))) {
      answer.reference.assign(kept.keys().begin(), kept.keys().end());
      answer.reference.push_back(target);
      return true;
    }
  }
  answer.reference = hints.reference;
  return !hints.reference.empty() && settle(answer, update(space, hints.reference));
}

std::optional<Route> search_without_reference(const Space& space, const Vec3& target,
                                              const Effort& effort) {
  if (std::optional<Route> route = search_lattice(space, target, effort.lattice_width)) {
    return route;
  }
  const Rules lax{space.margin() - space.arm().half_width / 8, space.corner_limit()};
  const std::optional<Route> rough =
      search_lattice({space.arm(), space.world(), lax}, target, effort.lattice_width);
  return rough ? refine(space, *rough, effort.seed) : std::nullopt;
}

Answer search(const Space& space, const Vec3& target, const Effort& effort, const Hints& hints) {
  if (const std::optional<Finding> finding = plain_obstacle(space, target)) {
    return {*finding};
  }
  Answer answer;
  const auto attempt = [&] {
    answer.reference = find_reference(space, target, effort.seed, answer.attempts++);
    return settle(answer, update(space, answer.reference));
  };
  if (follow_hints(space, target, hints, answer) || (effort.attempts > 0 && attempt())) {
    return answer;
  }
  // Most worlds never get this far, and so do not pay for the flood.
  const Arm& arm = space.arm();
  if (!is_joined(space.world(), target, {arm.half_width, arm.reach(), arm.planar})) {
    answer.finding = Finding::way_blocked;
    return answer;
  }
  while (answer.attempts < effort.attempts) {
    if (attempt()) {
      return answer;
    }
  }
  if (effort.lattice_width > 0 && settle(answer, search_without_reference(space, target, effort))) {
    answer.reference.assign(answer.route.keys().begin(), answer.route.keys().end());
  }
  return answer;
}

/// A search takes the first turn that keeps the margin, and so grazes obstacles where there is
/// room. This updates the route again for a wider margin: all of `spare`, else two thirds, else
/// one. What it shares with the previous route stays, since the arm may be on it.
Route widen(const Space& space, const Route& route, const Route& previous, double spare) {
  Route shared;
  while (shared.count < std::min(route.count, previous.count) &&
         route.points[shared.count] == previous.points[shared.count]) {
    shared.push(route.points[shared.count]);
  }
  const double clearance = route_clearance(space.arm(), space.world(), route);
  for (const double share : {1.0, 2.0 / 3, 1.0 / 3}) {
    const Rules wider{space.margin() + share * spare, space.corner_limit()};
    if (clearance >= wider.margin) {
      break;
    }
    if (const std::optional<Route> eased =
            update({space.arm(), space.world(), wider}, route.keys(), shared)) {
      return *eased;
    }
  }
  return route;
}

}  // namespace

const char* explain(Finding finding) {
  switch (finding) {
    case Finding::found:
      return "a path was found";
    case Finding::out_of_reach:
      return "no_path (out_of_reach): the target is further from the start than the arm is long";
    case Finding::unsound_world:
      return "no_path (blocked): a number in the world is not finite, or out of range";
    case Finding::start_blocked:
      return "no_path (blocked): the waiting arm is already within the margin of an obstacle";
    case Finding::target_blocked:
      return "no_path (blocked): at the target, the tip would touch an obstacle or be beyond a "
             "wall";
    case Finding::way_blocked:
      return "no_path (blocked): within its reach, no way to the target is as wide as the arm";
    case Finding::search_failed:
      break;
  }
  return "no_path (search_failed): no route was found that keeps the margin and the joint limits, "
         "though one may exist";
}

Answer plan(const Space& space, const Vec3& target, const Effort& effort, const Hints& hints) {
  Answer answer = search(space, target, effort, hints);
  if (answer.finding == Finding::found) {
    answer.route = widen(space, answer.route, hints.previous, effort.spare);
  }
  return answer;
}

}  // namespace snake
