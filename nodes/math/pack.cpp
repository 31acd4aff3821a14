#include <algorithm>
#include <kinegraph/node.hpp>
#include <string_view>

namespace {

/// out = [in[0]..., in[1]..., ...]. It has a unit or a frame only if every input has that one.
struct Pack {
  kg::Inputs<kg::Values> in{"in", "a list of wires, scalars or arrays"};
  kg::Output<kg::Values> out{"out", "their elements, in order"};

  void configure(kg::Setup setup) const {
    if (in.size() == 0) {
      setup.fail(in, "there is nothing to pack; list at least one wire");
    }
    std::size_t length = 0;
    std::string_view unit = in[0].unit();
    std::string_view frame = in[0].frame();
    for (const auto& part : in) {
      length += part.size();
      unit = part.unit() == unit ? unit : "";
      frame = part.frame() == frame ? frame : "";
    }
    setup.set_length(out, length);
    setup.set_unit(out, unit);
    setup.set_frame(out, frame);
  }

  void step() const {
    auto next = out.write().begin();
    for (const auto& part : in) {
      next = std::copy_n((*part).begin(), part.size(), next);
    }
  }
};

KINEGRAPH_NODE(Pack, "math.pack", "Joins signals into one array");

}  // namespace
