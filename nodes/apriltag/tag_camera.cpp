#include <algorithm>
#include <bit>
#include <cstring>
#include <kinegraph/image.hpp>

#include "nodes/apriltag/painter.hpp"
#include "nodes/shared/camera/params.hpp"

namespace tags {

struct PlacedTag : Placement {
  kg::Param<std::size_t> id{"id", "in the family"};
  kg::Param<double> size{"size", "the side between the detected corners", kg::unit("m"),
                         kg::between(1e-6, 1e3)};
  kg::Param<std::optional<std::string>> body{
      "body", "names an input for the pose of the body that carries it; without, it is fixed"};
};

/// A camera in a plain grey world, with printed tags in it. Nearer tags cover those whose middles
/// are further away.
struct TagCamera {
  static constexpr std::size_t most_tags = 256;

  kg::Inputs<Pose> bodies{"body", "the pose in the world of a body named in `tags`", kg::named};
  kg::Input<Pose> carrier{"carrier", "the pose in the world of what carries the camera",
                          kg::optional};
  kg::Input<kg::Values> hidden{"hidden", "one number for all tags, or one each; not 0 hides it",
                               kg::optional};
  kg::ImageOutput<kg::Grey> image{"image", "what the camera sees"};

  kg::Param<camera::Params> lens{"camera", "its calibration"};
  kg::Param<Placement> mount{
      "mount", "of the camera (x right, y down, z forward), on its carrier or else in the world",
      kg::defaults_to_json("{}")};
  kg::Param<FamilyName> family{"family", "of the tags", family_names, kg::defaults_to("tag36h11")};
  kg::Param<std::vector<PlacedTag>> placed{
      "tags", "each (x right, y down, z into it) on its body, or else in the world"};
  kg::Param<int> background{"background", "a grey level", kg::between(0, 255), kg::defaults_to(120),
                            kg::tunable};
  kg::Param<double> black{"black", "the ink's grey level", kg::between(0, 255), kg::defaults_to(30),
                          kg::tunable};
  kg::Param<double> white{"white", "the paper's", kg::between(0, 255), kg::defaults_to(220),
                          kg::tunable};
  kg::Param<double> blur{"blur",
                         "the side of the patch that each pixel averages",
                         kg::unit("px"),
                         kg::between(1, 20),
                         kg::defaults_to(1.5),
                         kg::tunable};
  kg::Param<double> grain{"grain", "the standard deviation of a pixel's noise, in grey levels",
                          kg::between(0, 100), kg::defaults_to(2), kg::tunable};
  kg::Noise noise;

  Painter painter;
  std::vector<Print> prints;
  std::vector<std::optional<std::size_t>> body_of;
  std::array<double, 256> quantiles{};

  void configure(kg::Setup setup) {
    const camera::Camera camera = camera::configure(setup, lens);
    image.set_size(setup, camera.intrinsics().width, camera.intrinsics().height);
    if (placed->size() > most_tags) {
      setup.fail(placed, "there may be at most " + std::to_string(most_tags));
    }
    if (hidden.size() != 1) {
      setup.expect_length(hidden, std::max<std::size_t>(placed->size(), 1));
    }
    const Family codes(*family);
    std::vector<std::string> names;
    for (const PlacedTag& tag : *placed) {
      codes.expect_id(setup, placed, *tag.id);
      prints.emplace_back(codes.pattern(*tag.id), *tag.size);
      body_of.emplace_back();
      if (*tag.body) {
        body_of.back() = std::find(names.begin(), names.end(), **tag.body) - names.begin();
      }
      if (body_of.back() == names.size()) {
        setup.add(bodies, names.emplace_back(**tag.body), "");
      }
    }
    painter = Painter(camera);
    // A normal distribution's, by Tukey's lambda approximation, with a variance of 1.
    for (std::size_t i = 0; i < quantiles.size(); ++i) {
      const double share = (static_cast<double>(i) + 0.5) / 256;
      quantiles[i] = 4.91 * (kg::pow(share, 0.14) - kg::pow(1 - share, 0.14));
    }
  }

  void step() const {
    if (carrier.wired() && !carrier.present()) {
      return;
    }
    const Pose from_world =
        reversed(carrier.wired() ? chain(unit(*carrier), mount->pose()) : mount->pose());
    std::array<std::pair<double, std::size_t>, most_tags> order{};
    std::size_t shown = 0;
    for (std::size_t i = 0; i < prints.size(); ++i) {
      const double distance = squared_norm(chain(from_world, in_world(i)).position);
      if (hidden.broadcast(i) == 0 && std::isfinite(distance)) {
        order[shown++] = {-distance, i};
      }
    }
    std::sort(order.begin(), order.begin() + shown);
    const kg::Image<kg::Grey> out = image.write();
    std::fill_n(out.data, out.pixels().size(), static_cast<kg::Grey>(*background));
    for (std::size_t k = 0; k < shown; ++k) {
      const std::size_t i = order[k].second;
      painter.draw(prints[i], chain(from_world, in_world(i)), {*black, *white, *blur}, out);
    }
    if (*grain > 0) {
      add_grain(out.pixels());
    }
  }

  static Pose unit(const Pose& pose) { return {pose.position, normalized(pose.orientation)}; }

  Pose in_world(std::size_t tag) const {
    const Pose own = placed[tag].pose();
    return body_of[tag] ? chain(unit(*bodies[*body_of[tag]]), own) : own;
  }

  /// One draw of the generator serves eight pixels. Most are background, and come from a table.
  void add_grain(std::span<kg::Grey> pixels) const {
    std::array<int, 256> offsets{};
    std::array<std::uint64_t, 256> on_background{};
    for (std::size_t i = 0; i < offsets.size(); ++i) {
      offsets[i] = static_cast<int>(std::lround(*grain * quantiles[i]));
      on_background[i] = std::clamp(*background + offsets[i], 0, 255);
    }
    static_assert(std::endian::native == std::endian::little);
    const std::uint64_t plain = 0x0101010101010101U * static_cast<std::uint64_t>(*background);
    kg::Random random = *noise;
    for (std::size_t first = 0; first < pixels.size(); first += 8) {
      const std::uint64_t bits = random.bits();
      const auto draw = [&](std::size_t i) { return (bits >> (8 * i)) & 0xffU; };
      const std::size_t count = std::min<std::size_t>(8, pixels.size() - first);
      if (count == 8 && std::memcmp(&pixels[first], &plain, 8) == 0) {
        std::uint64_t eight = 0;
#pragma GCC unroll 8
        for (std::size_t i = 0; i < 8; ++i) {
          eight |= on_background[draw(i)] << (8 * i);
        }
        std::memcpy(&pixels[first], &eight, 8);
        continue;
      }
      for (std::size_t i = 0; i < count; ++i) {
        kg::Grey& pixel = pixels[first + i];
        pixel = static_cast<kg::Grey>(std::clamp(pixel + offsets[draw(i)], 0, 255));
      }
    }
    *noise = random;
  }
};

KINEGRAPH_NODE(TagCamera, "sensor.tag_camera",
               "Renders AprilTags as a calibrated camera sees them");

}  // namespace tags
