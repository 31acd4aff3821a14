#include <algorithm>
#include <kinegraph/image.hpp>
#include <map>

#include "nodes/apriltag/library.hpp"
#include "nodes/apriltag/square.hpp"
#include "nodes/shared/camera/params.hpp"

namespace tags {

struct Detection {
  std::int32_t id = -1;
  std::int16_t corrected_bits = 0;
  bool has_pose = false;
  bool ambiguous = false;
  double margin = 0;
  std::array<double, 8> corners{};
  Vec3 position{};
  Quaternion orientation;
  double error = 0;
};

KINEGRAPH_SIGNAL(
    Detection, "apriltag.Detection",
    kg::field("id", &Detection::id, "in its family; -1 in a slot that is not in use"),
    kg::field("corrected_bits", &Detection::corrected_bits, "that were read wrongly"),
    kg::field("has_pose", &Detection::has_pose, "whether its size is known, and a pose fits"),
    kg::field("ambiguous", &Detection::ambiguous, "whether the mirrored tilt fits nearly as well"),
    kg::field("margin", &Detection::margin, "grey levels between its bits and their threshold"),
    kg::field("corners", &Detection::corners,
              "x and y of its bottom left, bottom right, top right and top left; the first pixel's "
              "centre is (0.5, 0.5)",
              kg::unit("px")),
    kg::field("position", &Detection::position,
              "of its middle, in the camera's frame: x right, y down, z forward", kg::unit("m")),
    kg::field("orientation", &Detection::orientation,
              "turns its x (right), y (down) and z (into it) into the camera's"),
    kg::field("error", &Detection::error, "the RMS misfit of the pose's corners", kg::unit("px")));

struct FollowedTag {
  kg::Param<std::string> name{"name", "of the output for its pose"};
  kg::Param<std::size_t> id{"id", "in the family"};
  kg::Param<std::optional<double>> size{"size", "by default the node's", kg::unit("m"),
                                        kg::between(1e-6, 1e3)};
};

/// Finds AprilTags in each new image, and their poses. It allocates, so give it a latency.
struct Detector {
  kg::ImageInput<kg::Grey> image{"image", "from the camera"};
  kg::Output<std::uint32_t> count{"count", "the tags in `detections`"};
  kg::Output<kg::Array<Detection>> detections{"detections", "by id, then from left to right"};
  kg::Outputs<Pose> poses{"pose", "of a tag named in `tags`, when it is seen exactly once"};

  kg::Param<FamilyName> family{"family", "of the tags", family_names, kg::defaults_to("tag36h11")};
  kg::Param<camera::Params> lens{"camera", "its calibration; poses need it",
                                 kg::defaults_to_json("{}")};
  kg::Param<std::optional<double>> size{
      "size", "the side between the detected corners, of any tag that has none of its own",
      kg::unit("m"), kg::between(1e-6, 1e3)};
  kg::Param<std::vector<FollowedTag>> followed{"tags", "those whose poses get outputs of their own",
                                               kg::defaults_to_json("[]")};
  kg::Param<std::size_t> max_tags{"max_tags", "the length of `detections`", kg::between(1, 10'000),
                                  kg::defaults_to(32)};
  kg::Param<int> decimate{"decimate", "outlines are sought in every nth row and column",
                          kg::between(1, 16), kg::defaults_to(1)};
  kg::Param<bool> refine_edges{"refine_edges", "whether to fit the outlines to the full image",
                               kg::defaults_to(true)};
  kg::Param<double> blur{"blur", "a Gaussian's standard deviation, against noise", kg::unit("px"),
                         kg::between(0, 3), kg::defaults_to(0)};
  kg::Param<int> min_contrast{"min_contrast",
                              "grey levels; above the noise's range, the search is much quicker",
                              kg::between(1, 255), kg::defaults_to(5)};
  kg::Param<std::optional<int>> corrected_bits{
      "corrected_bits", "how many may be wrong; by default 2, or what the family allows",
      kg::between(0, 2)};
  kg::Param<double> min_margin{"min_margin", "grey levels; a tag with less is passed over",
                               kg::between(0, 255), kg::defaults_to(0), kg::tunable};
  kg::Param<double> max_error{"max_error",        "a pose that fits the corners worse is withheld",
                              kg::unit("px"),     kg::positive,
                              kg::defaults_to(2), kg::tunable};
  kg::Counter left_out{"tags_left_out", "tags for which `detections` had no room"};
  kg::Counter missed{"poses_missed", "frames without a named tag's pose, summed over the tags"};

  camera::Camera camera;
  Settings settings;
  std::map<int, double> sizes;
  mutable std::optional<Finder> finder;  // tables and scratch: no image's result depends on another

  void configure(kg::Setup setup) {
    image.accept(setup);
    setup.set_length(detections, *max_tags);
    constexpr std::size_t shortest = 16;
    // In a loop, an input's size is 1 x 1 until it is known.
    if (std::min(image.width(), image.height()) < shortest * *decimate &&
        image.width() * image.height() != 1) {
      setup.fail(image, "after `decimate`, an image needs 16 pixels each way");
    }
    if (*lens->file || *lens->focal_length || *lens->width || *lens->height) {
      camera = camera::configure(setup, lens);
      camera::expect_size(setup, lens, camera, image.width(), image.height());
    } else if (*size || !followed->empty()) {
      setup.fail(R"(poses need the parameter "camera")");
    }
    const Family codes(*family);
    const int most = codes.most_corrected_bits();
    settings = {corrected_bits->value_or(most), *decimate, *refine_edges, *blur, *min_contrast};
    if (settings.corrected_bits > most) {
      setup.fail(corrected_bits, "this family has so many tags that at most " +
                                     std::to_string(most) + " can be corrected in 256 MiB");
    }
    for (const FollowedTag& tag : *followed) {
      codes.expect_id(setup, followed, *tag.id);
      if (!*tag.size && !*size) {
        setup.fail(followed, "the tag \"" + *tag.name + R"(" needs a "size")");
      }
      if (!sizes.emplace(static_cast<int>(*tag.id), *tag.size ? **tag.size : **size).second) {
        setup.fail(followed, "the id " + std::to_string(*tag.id) + " is listed twice");
      }
      setup.add(poses, *tag.name, "");
    }
  }

  void start(kg::Tick tick) const {
    if (image.width() * image.height() == 1) {
      tick.fault("an image of one pixel can hold no tag");
    }
    finder.emplace(*family, settings);
  }

  void step() const {
    // An old image would make a dead camera look alive.
    if (!image.fresh()) {
      return;
    }
    std::vector<Detection> all;
    for (const Sighting& seen : finder->find(*image)) {
      if (seen.margin >= *min_margin) {
        all.push_back(locate(seen));
      }
    }
    const std::size_t listed = std::min(all.size(), *max_tags);
    const std::span<Detection> slots = detections.write();
    std::fill(std::copy_n(all.begin(), listed, slots.begin()), slots.end(), Detection{});
    count.publish(static_cast<std::uint32_t>(listed));
    left_out.add(all.size() - listed);
    for (std::size_t i = 0; i < poses.size(); ++i) {
      const auto is_it = [&](const Detection& tag) {
        return tag.id == static_cast<int>(*followed[i].id);
      };
      const auto found = std::find_if(all.begin(), all.end(), is_it);
      if (std::count_if(found, all.end(), is_it) == 1 && found->has_pose) {
        poses[i].publish({found->position, found->orientation});
      } else {
        missed.add();
      }
    }
  }

  Detection locate(const Sighting& seen) const {
    Detection tag{.id = seen.id,
                  .corrected_bits = static_cast<std::int16_t>(seen.corrected_bits),
                  .margin = seen.margin,
                  .orientation = {}};
    std::array<Vec2, 4> pixels{};
    for (std::size_t i = 0; i < tag.corners.size(); ++i) {
      tag.corners[i] = seen.corners[i / 2][i % 2];
      pixels[i / 2][i % 2] = tag.corners[i] - 0.5;  // A calibration counts from a pixel's centre.
    }
    const auto own = sizes.find(seen.id);
    const std::optional<double> side = own != sizes.end() ? own->second : *size;
    const auto fits = side ? fit_square(camera, pixels, *side) : std::nullopt;
    if (fits && fits->front().error <= *max_error) {
      const auto& [best, mirrored] = *fits;
      const double agreement = dot(rotate(best.pose.orientation, {0, 0, 1}),
                                   rotate(mirrored.pose.orientation, {0, 0, 1}));
      tag.has_pose = true;
      tag.ambiguous = agreement < kg::cos(2 * degree) && mirrored.error < 2 * best.error + 0.1;
      tag.position = best.pose.position;
      tag.orientation = best.pose.orientation;
      tag.error = best.error;
    }
    return tag;
  }
};

KINEGRAPH_NODE(Detector, "vision.apriltag", "Finds AprilTags in images, and their poses",
               kg::cpu_dependent);

}  // namespace tags
