// Types what is written on a wire: its initial value, guards and queue.
#pragma once

#include "runtime/check/model.hpp"

namespace kinegraph {

/// For an input whose source is known and fits. nullptr if the wire needs no stage. `memory` counts
/// the bytes of the values made so far, over all wires.
std::unique_ptr<WireStages> read_stages(Model& model, const Node& node, const Input& input,
                                        std::size_t& memory);

}  // namespace kinegraph
