#include <kinegraph/node.hpp>

#include "nodes/robots/snake/params.hpp"
#include "nodes/robots/snake/world_outputs.hpp"

namespace snake {

struct Capsule {
  kg::Param<std::vector<double>> from{"from", "one end of its axis", kg::unit("m"),
                                      kg::between(-world_extent, world_extent)};
  kg::Param<std::optional<std::vector<double>>> to{
      "to", "the other end; without it, this is a sphere", kg::unit("m"),
      kg::between(-world_extent, world_extent)};
  kg::Param<double> radius{"radius", "about its axis", kg::unit("m"), kg::between(0, world_extent)};
};

struct Walls {
  kg::Param<kg::Vec2> centre{"centre", "[x, y] of their upright axis", kg::unit("m"),
                             kg::between(-world_extent, world_extent)};
  kg::Param<double> inner{"inner", "the radius that the arm stays outside", kg::unit("m"),
                          kg::between(0, world_extent)};
  kg::Param<double> outer{"outer", "the radius that it stays inside", kg::unit("m"),
                          kg::between(0, world_extent)};
};

/// A world that is known at load: spheres (in the plane, discs), capsules, and a cavity's walls.
struct WorldNode {
  static constexpr std::size_t most = 1000;

  WorldOutputs outputs;
  kg::Param<std::size_t> dimensions{"dimensions", "the numbers in a point", kg::between(2, 3),
                                    kg::defaults_to(2)};
  kg::Param<std::vector<std::vector<double>>> centres{
      "obstacles", "the centres of spheres of one size", kg::unit("m"),
      kg::between(-world_extent, world_extent), kg::defaults_to_json("[]")};
  kg::Param<double> radius{"obstacle_radius", "of each of those", kg::unit("m"),
                           kg::between(0, world_extent), kg::defaults_to("60 mm")};
  kg::Param<std::vector<Capsule>> capsules{"capsules", "obstacles that have a size of their own",
                                           kg::defaults_to_json("[]")};
  kg::Param<std::optional<Walls>> walls{"walls", "of an annular cavity"};

  std::vector<Obstacle> obstacles;
  std::size_t solids = 0;

  using State = WorldOutputs::State;

  void configure(kg::Setup setup) {
    solids = centres->size() + capsules->size();
    if (solids > most) {
      setup.fail("it has " + std::to_string(solids) + " obstacles and capsules, and the limit is " +
                 std::to_string(most));
    }
    for (std::size_t i = 0; i < centres->size(); ++i) {
      const std::string name = "obstacles[" + std::to_string(i) + "]";
      obstacles.push_back(
          Obstacle::sphere(read_point(setup, centres, name, centres[i], *dimensions), *radius));
    }
    for (std::size_t i = 0; i < capsules->size(); ++i) {
      const Capsule& capsule = capsules[i];
      const std::string name = "capsules[" + std::to_string(i) + "]";
      obstacles.push_back({Obstacle::Kind::solid,
                           read_point(setup, capsules, name + ".from", *capsule.from, *dimensions),
                           read_point(setup, capsules, name + ".to",
                                      capsule.to->value_or(*capsule.from), *dimensions),
                           *capsule.radius});
    }
    if (const std::optional<Walls>& ring = *walls) {
      if (*ring->inner >= *ring->outer) {
        setup.fail(walls, R"("inner" must be less than "outer")");
      }
      obstacles.push_back(Obstacle::wall(Obstacle::Kind::solid, *ring->centre, *ring->inner));
      obstacles.push_back(Obstacle::wall(Obstacle::Kind::casing, *ring->centre, *ring->outer));
    }
    outputs.configure(setup, solids, obstacles.size() - solids);
  }

  void step(State& state) const {
    if (!state.given) {
      outputs.publish(obstacles, solids);
      state.given = true;
    }
  }
};

KINEGRAPH_NODE(WorldNode, "snake.world", "The spheres, capsules and walls that a snake arm avoids");

}  // namespace snake
