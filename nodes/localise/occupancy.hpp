// An OctoMap that takes scans, and lists what is occupied.
#pragma once

#include <octomap/OcTree.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <sstream>
#include <string>
#include <vector>

#include "nodes/shared/geometry/pose.hpp"

namespace localise {

using namespace geometry;

/// What a hit and a miss add to a voxel's log-odds, and the bounds of the sum.
struct LogOdds {
  double hit = 0.85;
  double miss = -0.4;
  double lowest = -2;
  double highest = 3.5;
};

class Occupancy : public octomap::OcTree {
 public:
  Occupancy(double voxel, const LogOdds& odds) : OcTree(voxel) {
    // The library's setters take probabilities, and would call glibc's logarithm.
    prob_hit_log = static_cast<float>(odds.hit);
    prob_miss_log = static_cast<float>(odds.miss);
    clamping_thres_min = static_cast<float>(odds.lowest);
    clamping_thres_max = static_cast<float>(odds.highest);
    occ_prob_thres_log = 0;
  }

  /// Frees the voxels on each ray up to `range`, and marks those in which a nearer one ends. False,
  /// with nothing done, if a ray could leave the tree, which is 65536 voxels wide about the origin.
  bool insert(std::span<const Vec3> points, const Vec3& origin, double range) {
    octomap::Pointcloud cloud;
    cloud.reserve(points.size());
    for (const double coordinate : origin) {
      if (!(std::abs(coordinate) + range < 32760 * getResolution())) {
        return false;
      }
    }
    for (const Vec3& point : points) {
      // A far point only gives a direction, and must stay within the tree too.
      const double beyond = (range + 2 * getResolution()) / norm(point - origin);
      cloud.push_back(single(beyond < 1 ? origin + beyond * (point - origin) : point));
    }
    octomap::KeySet missed;
    octomap::KeySet hit;
    computeDiscreteUpdate(cloud, single(origin), missed, hit, range);
    std::vector<std::uint64_t> changes;
    changes.reserve(missed.size() + hit.size());
    for (const octomap::OcTreeKey& key : missed) {
      changes.push_back(2 * path_to(key));
    }
    for (const octomap::OcTreeKey& key : hit) {
      changes.push_back(2 * path_to(key) + 1);
    }
    if (!changes.empty()) {
      std::sort(changes.begin(), changes.end());
      const bool is_new = root == nullptr;
      if (is_new) {
        root = new octomap::OcTreeNode();
        tree_size = 1;
      }
      apply(root, is_new, tree_depth, changes);
    }
    return true;
  }

  struct Listing {
    std::size_t count = 0;
    double side = 0;
  };

  /// Writes x, y, z of the centre of each occupied cube: the voxels if they fit, and else the
  /// smallest of the tree's larger cubes that do. `out` has room for at least 8.
  Listing list(std::span<float> out) const {
    Listing listing{0, getResolution()};
    while (root != nullptr && !collect(*root, {}, 65536 * getResolution(), out, listing)) {
      listing = {0, 2 * listing.side};
    }
    return listing;
  }

  /// The bytes of a .bt file. Each voxel is left plainly free or occupied, as that format has it.
  std::string to_bt() {
    std::ostringstream bytes;
    if (root != nullptr) {
      toMaxLikelihood();
      prune();
    }
    // The library's writeBinary would write the same, and chatter on standard error.
    bytes.precision(15);
    bytes << "# Octomap OcTree binary file\nid OcTree\nsize " << size() << "\nres "
          << getResolution() << "\ndata\n";
    if (root != nullptr) {
      writeBinaryNode(bytes, root);
    }
    return bytes.str();
  }

 private:
  static octomap::point3d single(const Vec3& v) {
    return {static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2])};
  }

  /// Which child to take at each level, in three bits each, with the root's choice highest.
  static std::uint64_t path_to(const octomap::OcTreeKey& key) {
    std::uint64_t path = 0;
    for (unsigned axis = 0; axis < 3; ++axis) {
      std::uint64_t bits = key[axis];  // Spread out to every third bit.
      bits = (bits | bits << 16U) & 0xff0000ffU;
      bits = (bits | bits << 8U) & 0xf00f00f00fU;
      bits = (bits | bits << 4U) & 0xc30c30c30c3U;
      bits = (bits | bits << 2U) & 0x249249249249U;
      path |= bits << axis;
    }
    return path;
  }

  /// Gives the tree that insertPointCloud would. That walks down from the root and up again for
  /// each voxel; this visits each node once. A change is twice a path, plus 1 for a hit.
  void apply(octomap::OcTreeNode* node, bool is_new, unsigned height,
             std::span<const std::uint64_t> changes) {
    if (height == 0) {
      updateNodeLogOdds(node, changes.back() % 2 == 1 ? prob_hit_log : prob_miss_log);
      return;
    }
    if (!is_new && !nodeHasChildren(node)) {
      expandNode(node);
    }
    const auto child_of = [height](std::uint64_t change) {
      return static_cast<unsigned>(change >> (3 * height - 2)) % 8;
    };
    while (!changes.empty()) {
      const unsigned child = child_of(changes.front());
      const auto end =
          std::partition_point(changes.begin(), changes.end(),
                               [&](std::uint64_t change) { return child_of(change) == child; });
      const bool exists = nodeChildExists(node, child);
      apply(exists ? getNodeChild(node, child) : createNodeChild(node, child), !exists, height - 1,
            {changes.begin(), end});
      changes = {end, changes.end()};
    }
    if (!pruneNode(node)) {
      node->updateOccupancyChildren();
    }
  }

  bool collect(const octomap::OcTreeNode& node, const Vec3& centre, double side,
               std::span<float> out, Listing& listing) const {
    // An inner node holds the highest odds of its children, so free space is never entered.
    if (!isNodeOccupied(node)) {
      return true;
    }
    if (side <= listing.side) {
      if (3 * listing.count == out.size()) {
        return false;
      }
      for (std::size_t i = 0; i < 3; ++i) {
        out[3 * listing.count + i] = static_cast<float>(centre[i]);
      }
      ++listing.count;
      return true;
    }
    const bool pruned = !nodeHasChildren(&node);  // It stands for eight equal children.
    for (unsigned i = 0; i < 8; ++i) {
      const auto sign = [i](unsigned bit) { return (i & bit) != 0 ? 1.0 : -1.0; };
      if ((pruned || nodeChildExists(&node, i)) &&
          !collect(pruned ? node : *getNodeChild(&node, i),
                   centre + (side / 4) * Vec3{sign(1), sign(2), sign(4)}, side / 2, out, listing)) {
        return false;
      }
    }
    return true;
  }
};

}  // namespace localise
