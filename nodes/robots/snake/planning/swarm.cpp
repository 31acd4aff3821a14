#include "nodes/robots/snake/planning/swarm.hpp"

#include <kinegraph/random.hpp>

namespace snake {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();

using Offsets = std::vector<double>;

/// The cost of paths to one target. Its lengths scale with the arm.
class PathCost {
 public:
  PathCost(const Space& space, const Vec3& target)
      : space_(space),
        target_(target),
        legs_(space.arm().links),
        sides_(space.arm().dimensions() - 1),
        comfort_((space.arm().half_width + space.margin()) / 0.7),
        easy_turn_(0.875 * space.corner_limit()),
        easy_cosine_(kg::cos(easy_turn_)) {
    const Vec3 ahead = unit_or(target, x_axis);
    directions_ = {left_of(ahead), cross(ahead, left_of(ahead))};
  }

  std::size_t unknowns() const { return (legs_ - 1) * sides_; }

  Vec3 point(const Offsets& offsets, std::size_t index) const {
    if (index == 0 || index == legs_) {
      return index == 0 ? Vec3{} : target_;
    }
    Vec3 place = (static_cast<double>(index) / static_cast<double>(legs_)) * target_;
    for (std::size_t side = 0; side < sides_; ++side) {
      place = place + offsets[(index - 1) * sides_ + side] * directions_[side];
    }
    return place;
  }

  /// Exact below `bound`, since only an improvement matters.
  double operator()(const Offsets& offsets, double bound) const {
    double cost = 0;
    Vec3 heading = x_axis;
    Points path;
    path[0] = {};
    std::array<double, max_links> lengths;
    for (std::size_t i = 0; i < legs_; ++i) {
      path[i + 1] = point(offsets, i + 1);
      lengths[i] = distance(path[i], path[i + 1]);
      const Vec3 next = lengths[i] > 0 ? (1 / lengths[i]) * (path[i + 1] - path[i]) : heading;
      const double cosine = std::max(dot(heading, next), -1.0);
      const double excess = cosine < easy_cosine_ ? kg::acos(cosine) - easy_turn_ : 0;
      cost += lengths[i] + 5 * space_.arm().reach() * square(excess);
      heading = next;
    }
    for (std::size_t i = 0; i < legs_ && cost < bound; ++i) {
      cost += 100 * lengths[i] * discomfort({path[i], path[i + 1]}, lengths[i]);
    }
    return cost;
  }

 private:
  double discomfort(const Segment& leg, double length) const {
    constexpr std::size_t samples = 8;
    const Vec3 step = (1.0 / samples) * (leg.to - leg.from);
    const Vec3 middle = 0.5 * (leg.from + leg.to);
    const double range = comfort_ + length / 2;
    std::array<double, samples> gaps;
    gaps.fill(comfort_);
    for (const Obstacle& obstacle : space_.world()) {
      if (obstacle.is_beyond(middle, range)) {
        continue;
      }
      Vec3 place = leg.from + 0.5 * step;
      for (double& gap : gaps) {
        gap = std::min(gap, obstacle.gap(place));
        place = place + step;
      }
    }
    double sum = 0;
    for (const double gap : gaps) {
      sum += square(comfort_ - gap);
    }
    return sum / (samples * square(comfort_));
  }

  const Space& space_;
  Vec3 target_;
  std::size_t legs_;
  std::size_t sides_;
  double comfort_;
  double easy_turn_;
  double easy_cosine_;
  std::array<Vec3, 2> directions_{};
};

class Swarm {
 public:
  static constexpr std::uint32_t size = 30;

  Swarm(const PathCost& cost, double range, std::uint64_t seed)
      : cost_(cost), range_(range), random_(seed) {
    for (Particle& particle : particles_) {
      scatter(particle);
    }
  }

  const Offsets& best() const { return best_; }

  /// Each particle is drawn to its own best, and to the best of itself and its ring neighbours.
  void fly() {
    for (std::size_t i = 0; i < size; ++i) {
      Particle& particle = particles_[i];
      const Particle* leader = &particle;
      for (const std::size_t other : {(i + 1) % size, (i + size - 1) % size}) {
        leader = particles_[other].cost < leader->cost ? &particles_[other] : leader;
      }
      for (std::size_t k = 0; k < particle.place.size(); ++k) {
        double& place = particle.place[k];
        const double own = 1.49 * random_.uniform() * (particle.best[k] - place);
        const double social = 1.49 * random_.uniform() * (leader->best[k] - place);
        particle.speed[k] =
            std::clamp(0.72 * particle.speed[k] + own + social, -range_ / 3, range_ / 3);
        place = std::clamp(place + particle.speed[k], -range_, range_);
      }
      offer(particle, particle.place);
    }
  }

  /// Onlookers try a change to one offset of the better paths, and a scout replaces a stale one.
  void forage() {
    std::array<double, size> shares{};
    double total = 0;
    for (std::size_t i = 0; i < size; ++i) {
      shares[i] = total += 1 / (1 + particles_[i].cost);
    }
    for (std::size_t bee = 0; bee < size; ++bee) {
      const auto chosen = static_cast<std::size_t>(
          std::upper_bound(shares.begin(), shares.end() - 1, total * random_.uniform()) -
          shares.begin());
      Particle& particle = particles_[chosen];
      const Particle& other = particles_[(chosen + 1 + random_.below(size - 1)) % size];
      const std::size_t k = random_.below(static_cast<std::uint32_t>(cost_.unknowns()));
      trial_ = particle.best;
      trial_[k] = std::clamp(trial_[k] + random_.uniform(-1, 1) * (trial_[k] - other.best[k]),
                             -range_, range_);
      particle.failures += offer(particle, trial_) ? 0 : 1;
    }
    Particle& stalest = *std::max_element(
        particles_.begin(), particles_.end(),
        [](const Particle& a, const Particle& b) { return a.failures < b.failures; });
    if (stalest.failures > 40) {
      scatter(stalest);
    }
  }

 private:
  struct Particle {
    Offsets place;
    Offsets speed;
    Offsets best;
    double cost = unbounded;
    int failures = 0;
  };

  void scatter(Particle& particle) {
    const Offsets zeros(cost_.unknowns());
    particle = {zeros, zeros, zeros};
    for (double& offset : particle.place) {
      offset = random_.uniform(-range_, range_);
    }
    offer(particle, particle.place);
  }

  bool offer(Particle& particle, const Offsets& offsets) {
    const double cost = cost_(offsets, particle.cost);
    if (cost >= particle.cost) {
      return false;
    }
    particle.best = offsets;
    particle.cost = cost;
    particle.failures = 0;
    if (cost < least_) {
      least_ = cost;
      best_ = offsets;
    }
    return true;
  }

  const PathCost& cost_;
  double range_;
  kg::Random random_;
  std::array<Particle, size> particles_;
  Offsets trial_;
  Offsets best_ = Offsets(cost_.unknowns());
  double least_ = unbounded;
};

}  // namespace

std::vector<Vec3> find_reference(const Space& space, const Vec3& target, std::uint64_t seed,
                                 std::uint64_t attempt) {
  const PathCost cost(space, target);
  Swarm swarm(cost, 0.29 * space.arm().reach(), kg::split_mix(seed) + attempt);
  for (int round = 0; round < 120 && cost.unknowns() > 0; ++round) {
    swarm.fly();
    swarm.forage();
  }
  std::vector<Vec3> reference(reference_size(space.arm()));
  for (std::size_t i = 0; i < reference.size(); ++i) {
    reference[i] = cost.point(swarm.best(), i);
  }
  return reference;
}

}  // namespace snake
